import type {Command} from '../command.js';
import {breakpointCommands} from './breakpoints.js';
import {filterCommands} from './filters.js';
import {helpCommands} from './help.js';
import {lookCommands} from './look.js';
import {runCommands} from './run.js';
import {settingCommands} from './settings.js';
import {sourceCommands} from './source.js';
import {stackCommands} from './stack.js';
import {threadCommands} from './threads.js';

export const commands: readonly Command[] = [runCommands, breakpointCommands, filterCommands, stackCommands, threadCommands, lookCommands, sourceCommands, helpCommands, settingCommands].flat();
