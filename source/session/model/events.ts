import type {OutputStream} from '../../target/target.js';
import type {Breakpoint} from './breakpoints.js';
import type {RunState, Stop, ThreadSummary} from './stops.js';
import type {Display} from './values.js';

export type SessionEvent =
	| {type: 'state'; state: RunState}
	/** Another frame of the same stop was selected. */
	| {type: 'frame'; stop: Stop}
	/** Code that the user typed may have changed the program's values. */
	| {type: 'values'}
	| {type: 'breakpoints'; breakpoints: Breakpoint[]}
	| {type: 'displays'; displays: Display[]}
	| {type: 'threads'; threads: ThreadSummary[]}
	| {type: 'output'; stream: OutputStream; data: Uint8Array}
	/** An uncaught error that made no stop. Node's own report follows as output. */
	| {type: 'crash'; error: string}
	/** From log points and from tracing. */
	| {type: 'log'; lines: string[]}
	/** The files are shown as they now are on disk. */
	| {type: 'reloaded'}
	| {type: 'notice'; text: string};
