import process from 'node:process';

/**
Before V8 12, a loop that is interrupted in baseline code and readied for debugging keeps one word too many in its
frame. If that frame is then optimised, the process crashes.
*/
const hasFaultyBaseline = Number(process.versions.v8.split('.', 1)[0]) < 12;

let maySetFlags = false;

/** Sets V8's flags for debugging, if it may. Says whether it is then safe to optimise a function that was debugged. */
export function tuneOptimiser(mayChange: boolean): boolean {
	maySetFlags = mayChange;
	if (mayChange) {
		// The optimiser would drop a variable that the code will not read again.
		const liveness = '--no-analyze-environment-liveness';
		const flags = hasFaultyBaseline ? `${liveness} --no-sparkplug` : liveness;
		process.getBuiltinModule('node:v8').setFlagsFromString(flags);
	}

	return mayChange || !hasFaultyBaseline;
}

/**
During a pause V8 does not take up the code that its background compiler makes, so a long loop would stay in the
interpreter. While this is on, V8 compiles such a loop on the thread itself.
*/
export function optimiseLoopsAtOnce(isOn: boolean): void {
	if (maySetFlags) {
		process.getBuiltinModule('node:v8').setFlagsFromString(isOn ? '--no-concurrent-osr' : '--concurrent-osr');
	}
}
