// Hit counts and log points. V8 calls these from a breakpoint's condition, without pausing.
import process from 'node:process';
import {logBinding, type HitTest} from '../protocol.js';
import {headline} from './remains.js';
import {programGlobal} from './reflect.js';
import {summarize} from './summary.js';

type Write = (...arguments_: unknown[]) => boolean;

/** After this many lines, the program waits for the debugger to have shown them. */
const longestBacklog = 2000;
const longestValue = 10_000;

const counts = new Map<number, number>();
const told = new Map<number, number>();
const undo: Array<() => void> = [];
let send: ((text: string) => void) | undefined;
let backlog = 0;

export function hit(id: number, test: HitTest['test'], count: number): boolean {
	const hits = (counts.get(id) ?? 0) + 1;
	counts.set(id, hits);
	return test === '%' ? hits % count === 0 : (test === '>=' ? hits >= count : hits === count);
}

/** The hits of each breakpoint since the last call. */
export function takeHits(): Array<[id: number, hits: number]> {
	return [...counts].map(([id, hits]) => {
		const fresh = hits - (told.get(id) ?? 0);
		told.set(id, hits);
		return [id, fresh];
	});
}

/** Logs travel apart from the program's output. A pause lets them catch up before more output, or the end, passes them. */
function catchUp(): void {
	if (backlog > 0) {
		backlog = 0;
		// eslint-disable-next-line no-debugger -- the debugger resumes once it has shown the logs
		debugger;
	}
}

/** Not before the first hit: a worker that has not started aborts the process if it is asked for its streams. */
function keepOrder(): void {
	for (const stream of [process.stdout, process.stderr] as Array<{write: Write}>) {
		const original = stream.write;
		const write: Write = function (this: unknown, ...arguments_) {
			catchUp();
			return Reflect.apply(original, this, arguments_);
		};

		stream.write = write;
		undo.push(() => {
			stream.write = stream.write === write ? original : stream.write;
		});
	}

	process.on('exit', catchUp);
	undo.push(() => {
		process.off('exit', catchUp);
	});
}

/** Takes the function that the debugger has just put among the globals. */
export function openLog(): void {
	send = Reflect.get(programGlobal(), logBinding) as typeof send;
	Reflect.deleteProperty(programGlobal(), logBinding);
}

export function closeLog(): void {
	for (const task of undo.splice(0)) {
		task();
	}
}

/** What stands in a log for an expression that threw. */
export const fault = (error: unknown): string => `<${headline(error)}>`;

function partText(value: unknown): string {
	return typeof value === 'string' ? value.slice(0, longestValue) : summarize(value, 'inspect');
}

/** True if the program should pause for the debugger to catch up. */
export function log(id: number, ...parts: unknown[]): boolean {
	if (undo.length === 0) {
		keepOrder();
	}

	send?.(`${id} ${parts.map(part => partText(part)).join('')}`);
	return ++backlog % longestBacklog === 0;
}
