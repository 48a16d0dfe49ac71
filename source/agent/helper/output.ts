// Notes what a recorded program prints, with the statement that was running.
import {Buffer} from 'node:buffer';
// eslint-disable-next-line n/prefer-global/console -- the global of the helper's context is V8's, not Node's
import {Console} from 'node:console';
import fs from 'node:fs';
import process from 'node:process';
import {stripVTControlCharacters, types} from 'node:util';
import {OutputChannel} from './output-store.js';
import {momentNow} from './recording.js';
import {nameOf, type Reference} from './reflect.js';

type Method = (...arguments_: unknown[]) => unknown;
type Chunk = string | Uint8Array;
type StreamName = 'stdout' | 'stderr';

/** What a call that has returned has printed, and where. */
type Reader = (arguments_: unknown[], result: unknown) => [OutputChannel, Chunk] | undefined;

const vitestConsoleFile = /[\/\\]vitest[\/\\]dist[\/\\].*console\.[\w\-]+\.js$/v;

const channels = {stdout: new OutputChannel(), stderr: new OutputChannel(), runner: new OutputChannel()};
const watchedStreams = new WeakSet<Reference>();
let isWatching = false;
/** One way of printing may use another, as a stream to a file uses `writeSync`. Only the outer call counts. */
let isPrinting = false;

/** Puts a proxy in the place of a method. Its name, its length and the holder's enumerable keys stay as they were. */
function intercept(holder: Reference, key: PropertyKey, apply: ProxyHandler<Method>['apply']): void {
	const value = new Proxy(Reflect.get(holder, key) as Method, {apply});
	Reflect.defineProperty(holder, key, {value, writable: true, configurable: true});
}

/** `mayPrint` is asked before each call, and `read` after it. */
function noteCalls(holder: Reference, key: PropertyKey, read: Reader, mayPrint?: (first: unknown) => boolean): void {
	// By its name, plain-stacks.ts takes this function out of the program's stack traces.
	function printAndNote(original: Method, receiver: unknown, arguments_: unknown[]): unknown {
		if (!isWatching || isPrinting || mayPrint?.(arguments_[0]) === false) {
			return Reflect.apply(original, receiver, arguments_);
		}

		const statement = momentNow();
		isPrinting = true;
		try {
			const result = Reflect.apply(original, receiver, arguments_);
			const [channel, chunk] = read(arguments_, result) ?? [];
			channel?.add(chunk!, statement);
			return result;
		} finally {
			isPrinting = false;
		}
	}

	intercept(holder, key, printAndNote);
}

function chunkOf(data: unknown, encoding: unknown): Chunk | undefined {
	if (typeof data === 'string') {
		const isEncoded = typeof encoding === 'string' && encoding !== 'utf8' && Buffer.isEncoding(encoding);
		return isEncoded ? Buffer.from(data, encoding) : data;
	}

	return types.isArrayBufferView(data) ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength) : undefined;
}

function watchStream(name: StreamName, stream: NodeJS.WriteStream): void {
	if (watchedStreams.has(stream)) {
		return;
	}

	const read: Reader = ([data, encoding]) => {
		const chunk = chunkOf(data, encoding);
		return chunk === undefined ? undefined : [channels[name], chunk];
	};

	watchedStreams.add(stream);
	noteCalls(stream, 'write', read, () => !stream.writableEnded);
	noteCalls(stream, 'end', read, () => !stream.writableEnded);
}

/**
Node makes a standard stream when it is first asked for, and so this waits until then. Making it changes the mode of a
pipe, and aborts the process in a worker that has not started.
*/
function watchStreamWhenMade(name: StreamName): void {
	const {get} = Object.getOwnPropertyDescriptor(process, name) ?? {};
	if (!get) {
		return;
	}

	Object.defineProperty(process, name, {
		get: new Proxy(get, {
			apply(original, receiver) {
				const stream = Reflect.apply(original, receiver, []) as NodeJS.WriteStream;
				watchStream(name, stream);
				return stream;
			},
		}),
	});
}

/** Loggers such as pino write straight to the descriptor. The call gives how many bytes it wrote. */
const readWriteSync: Reader = ([descriptor, data, where, encoding], written) => {
	const chunk = chunkOf(data, encoding)!;
	const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
	// After a string comes a position in the file. After bytes comes an offset in them, or options that have one.
	const offset = typeof where === 'number' ? where : (where as {offset?: number} | undefined)?.offset;
	const start = typeof data === 'string' ? 0 : offset ?? 0;
	return [descriptor === 1 ? channels.stdout : channels.stderr, bytes.subarray(start, start + Number(written))];
};

/** Node keeps the inner methods of a console under symbols. */
function consoleSymbol(description: string): symbol | undefined {
	return Object.getOwnPropertySymbols(Console.prototype).find(symbol => symbol.description === description);
}

/** Jest puts a title above a message, indents it, and adds its place after an empty line. */
function withoutJestFrame(text: string): string {
	const [, message] = /^ {2}console\.\w+\n((?: {4}.*\n)*)/v.exec(`${stripVTControlCharacters(text)}\n`) ?? [];
	return message?.replaceAll(/^ {4}/gmv, '') ?? `${text}\n`;
}

/**
Jest finds the place of a message by counting frames, so no function may stand around `_log`. The list of messages is
watched instead. The console has that only after Node's constructor, and so it is taken when `_log` is first read.
*/
function watchJestBuffer(console: Reference): void {
	Reflect.defineProperty(console, '_log', {
		configurable: true,
		get(): unknown {
			Reflect.deleteProperty(console, '_log');
			const messages: unknown = Reflect.get(console, '_buffer');
			if (Array.isArray(messages)) {
				noteCalls(messages, 'push', ([entry]) =>
					[channels.runner, `${(entry as {message: string}).message}\n`]);
			}

			return Reflect.get(console, '_log');
		},
		// Jest replaces the method once the tests have ended.
		set(value: unknown) {
			Reflect.deleteProperty(console, '_log');
			Reflect.set(console, '_log', value);
		},
	});
}

function isMadeByVitest(): boolean {
	if (process.env.VITEST === undefined) {
		return false;
	}

	// In this context a stack is a list of calls: see awaiters.ts.
	const calls = new Error('Only its stack is read.').stack as unknown as NodeJS.CallSite[];
	const caller = calls.map(call => call.getFileName() ?? '').find(file => !/^(?:node|tdbg):/v.test(file));
	return vitestConsoleFile.test(caller ?? '');
}

/** Jest and Vitest give a test a console of their own, and print what it was given later, or in another process. */
function watchIfRunners(console: Reference): void {
	const write = consoleSymbol('kWriteToConsole');
	const className = '_log' in console ? nameOf(console.constructor) : undefined;
	if (className === 'BufferedConsole') {
		watchJestBuffer(console);
	} else if (write && className === 'CustomConsole') {
		noteCalls(console, write, ([, text]) => [channels.runner, withoutJestFrame(String(text))]);
	} else if (write && isMadeByVitest()) {
		noteCalls(console, write, ([, text]) => [channels.runner, `${String(text)}\n`]);
	}
}

function watchNewConsoles(): void {
	const bindStreams = consoleSymbol('kBindStreamsEager');
	if (bindStreams) {
		intercept(Console.prototype, bindStreams, (original, console: Reference, arguments_: unknown[]) => {
			watchIfRunners(console);
			return Reflect.apply(original, console, arguments_);
		});
	}
}

/** A thread that `hasStarted` may hold its streams already, and will not ask for them again. */
export function watchOutput(hasStarted: boolean): void {
	if (isWatching) {
		return;
	}

	isWatching = true;
	for (const name of ['stdout', 'stderr'] as const) {
		if (hasStarted) {
			watchStream(name, process[name]);
		} else {
			watchStreamWhenMade(name);
		}
	}

	noteCalls(fs, 'writeSync', readWriteSync, descriptor => descriptor === 1 || descriptor === 2);
	watchNewConsoles();
}

/** The proxies stay, since the program may have put functions of its own around them. They only pass calls on. */
export function stopWatchingOutput(): void {
	isWatching = false;
}
