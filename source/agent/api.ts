// What programs import as `tdbg`. Nothing else is loaded until one of its functions is called.
import type {BreakpointOptions, TraceOptions} from './public.cjs';
import type * as Summon from './summon.js';

export function breakpoint(options?: BreakpointOptions): void {
	if ([options?.pre, options?.do].some(commands => commands !== undefined && typeof commands !== 'string')) {
		throw new TypeError('The "pre" and "do" of breakpoint() must be strings of commands.');
	}

	if (attach('breakpoint')) {
		// eslint-disable-next-line no-debugger -- the debugger knows this place, and reads `options` from it
		debugger;
	}
}

/** Whether tdbg is attached, after starting it if need be. Warns once if it cannot be. */
function attach(purpose: 'breakpoint' | 'trace'): boolean {
	// eslint-disable-next-line @typescript-eslint/no-require-imports -- on first use
	const {summon, warnOnce} = require('#agent/summon.cjs') as typeof Summon;
	const obstacle = summon(purpose === 'trace');
	if (obstacle) {
		warnOnce(`${purpose}() is ignored: ${obstacle}.`);
	}

	return !obstacle;
}

let openBlocks = 0;

/** Turns the debugger's trace on or off. The debugger knows this function by its name, and reads its `options`. */
function tell(options: {trace: 'lines' | 'calls' | 'off'}): unknown {
	// eslint-disable-next-line no-debugger -- this is how the debugger hears of it
	debugger;
	return options;
}

export function trace<Value>(block: () => Value, options?: TraceOptions): Value {
	if (typeof block !== 'function') {
		throw new TypeError('trace() takes the function to run.');
	}

	if (!attach('trace')) {
		return block();
	}

	const end = (): void => {
		if (--openBlocks === 0) {
			tell({trace: 'off'});
		}
	};

	let value: Value | undefined;
	openBlocks++;
	tell({trace: options?.calls ? 'calls' : 'lines'});
	try {
		value = block();
		return value instanceof Promise ? value.finally(end) as Value : value;
	} finally {
		if (!(value instanceof Promise)) {
			end();
		}
	}
}
