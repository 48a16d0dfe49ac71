// What programs import. Nothing else is loaded until it is called.
import type {BreakpointOptions} from './public.cjs';
import type * as Summon from './summon.js';

export function breakpoint(options?: BreakpointOptions): void {
	if ([options?.pre, options?.do].some(commands => commands !== undefined && typeof commands !== 'string')) {
		throw new TypeError('The "pre" and "do" of breakpoint() must be strings of commands.');
	}

	// eslint-disable-next-line @typescript-eslint/no-require-imports -- on first use
	const {summon, warnOnce} = require('#agent/summon.cjs') as typeof Summon;
	const obstacle = summon();
	if (obstacle) {
		warnOnce(`breakpoint() is ignored: ${obstacle}.`);
		return;
	}

	// eslint-disable-next-line no-debugger -- the debugger knows this place, and reads `options` from it
	debugger;
}
