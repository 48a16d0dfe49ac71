// Lets the program's process boot while tdbg is still loading its session and its screen.
import {endWithProcess} from '../support/lifetime.js';
import type {Program, Target} from './target.js';

/** Starts the first run now. The process waits for a debugger before it runs any of the program. */
export async function startEarly(program: Program): Promise<Program> {
	let first: Target | undefined = await program.start();
	endWithProcess(() => first?.end());
	return {
		...program,
		async start(arguments_) {
			const target = first ?? await program.start(arguments_);
			first = undefined;
			return target;
		},
	};
}
