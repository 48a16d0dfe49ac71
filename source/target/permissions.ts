import {spawnSync} from 'node:child_process';
import {isNodeCommand, type Start} from '../agent/injection.js';
import {
	nameOf, splitArguments, splitNodeOptions, wordsOf,
} from '../agent/node-flags.js';
import {UserError} from '../support/errors.js';
import {agentFile} from './relay-server.js';

/**
Refuses to start a Node whose permission model would keep tdbg out, since the program would run past its breakpoints.
What is needed differs between versions, so that Node is asked. tdbg never grants it unasked.
*/
export function checkPermissions(start: Start): void {
	const {command, arguments: words, environment, isNode = isNodeCommand(command)} = start;
	const flags = [splitNodeOptions(environment.NODE_OPTIONS ?? ''), words].flatMap(list => splitArguments(list).flags);
	if (!isNode || !flags.some(flag => nameOf(flag).includes('-permission'))) {
		return;
	}

	const permissions = flags.filter(flag => /^--allow-|-permission/v.test(nameOf(flag)));
	const {stdout} = spawnSync(command, [...wordsOf(permissions), agentFile('permission-check')], {
		env: {...environment, NODE_OPTIONS: ''}, encoding: 'utf8', timeout: 10_000,
	});
	if (stdout) {
		throw new UserError(`Cannot debug the program: ${stdout}.`);
	}
}
