import type {WatchRequest} from '../../../agent/protocol-recording.js';
import {bridgeName} from '../../../agent/protocol.js';
import {readsOf, withFieldCalls} from '../../../sources/input-syntax.js';

/** An expression in the form in which the helper tests it: with the names and keys that it reads. */
export function formulaOf(id: number, code: string, anywhere = false): WatchRequest {
	return {
		id, anywhere, ...readsOf(code), code: withFieldCalls(code, `${bridgeName}.field`),
	};
}
