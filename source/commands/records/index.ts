import type {Command} from '../command.js';
import {breakpointCommands} from './breakpoints.js';
import {helpCommands} from './help.js';
import {lookCommands} from './look.js';
import {runCommands} from './run.js';
import {sourceCommands} from './source.js';
import {stackCommands} from './stack.js';

export const commands: readonly Command[] = [...runCommands, ...breakpointCommands, ...stackCommands, ...lookCommands, ...sourceCommands, ...helpCommands];
