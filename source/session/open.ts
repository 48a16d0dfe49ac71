import {endWithProcess} from '../support/lifetime.js';
import type {Program} from '../target/target.js';
import {Session, type SessionOptions} from './session.js';

/** A session whose program ends, or is left, however tdbg ends. */
export function openSession(program: Program, options: Partial<SessionOptions>): Session {
	const session = new Session(program, {
		stopsAtEntry: false, postMortem: false, maps: [], ...options,
	});
	endWithProcess(() => {
		session.end();
	});
	return session;
}
