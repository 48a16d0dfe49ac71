// The built-in commands, in the order in which help and the manual list them.
import type {Command} from '../command.js';
import {breakpointCommands} from './breakpoints.js';
import {consoleCommands} from './console.js';
import {customCommands} from './custom.js';
import {diffCommands} from './diff.js';
import {filterCommands} from './filters.js';
import {helpCommands} from './help.js';
import {infoCommands} from './info.js';
import {jobCommands} from './jobs.js';
import {lookCommands} from './look.js';
import {measuringCommands} from './measuring.js';
import {memberCommands} from './members.js';
import {momentCommands} from './moments.js';
import {openCommands} from './open.js';
import {runCommands} from './run.js';
import {scriptCommands} from './scripts.js';
import {settingCommands} from './settings.js';
import {sourceCommands} from './source.js';
import {stackCommands} from './stack.js';
import {threadCommands} from './threads.js';
import {timeCommands} from './time.js';
import {variableCommands} from './variables.js';
import {watchCommands} from './watch.js';

export const commands: readonly Command[] = [
	runCommands,
	breakpointCommands,
	watchCommands,
	filterCommands,
	stackCommands,
	threadCommands,
	lookCommands,
	diffCommands,
	variableCommands,
	memberCommands,
	infoCommands,
	sourceCommands,
	jobCommands,
	consoleCommands,
	timeCommands,
	momentCommands,
	measuringCommands,
	helpCommands,
	settingCommands,
	scriptCommands,
	customCommands,
	openCommands,
].flat();
