// Loaded through NODE_OPTIONS before the program. Starts the relay, and waits until breakpoints are in.
import fs from 'node:fs';
import process from 'node:process';
import {getEnvironmentData, isMainThread, setEnvironmentData} from 'node:worker_threads';
import {followChildren} from './children.js';
import {connect} from './connect.js';
import {hideInjection, type Route} from './injection.js';
import {keepBlockCoverage} from './leaving.js';
import {isTestParent, permissionObstacle} from './obstacles.js';
import {socketVariable} from './protocol.js';
import {keepTsxReadable} from './readable-tsx.js';

/** Workers find the socket here, since it may have been taken out of the environment. */
const socketKey = 'tdbg:socket';

/** Set on `process`, since the preload can come twice: from NODE_OPTIONS, and in flags that a test runner passes on. */
const mark = Symbol.for('tdbg.relay');

function begin(route: Route): void {
	Object.defineProperty(process, mark, {value: true});
	setEnvironmentData(socketKey, route.socket);
	const prepareThread = (): void => {
		hideInjection(route);
		keepTsxReadable();
		keepBlockCoverage();
		followChildren(route);
	};

	const obstacle = isMainThread ? permissionObstacle() : undefined;
	if (obstacle) {
		fs.writeSync(2, `tdbg: Process ${process.pid} is not debugged: ${obstacle}.\n`);
	}

	if (isMainThread && !obstacle && !isTestParent()) {
		connect({socket: route.socket}, prepareThread);
	} else {
		prepareThread();
	}
}

const socket = process.env[socketVariable] ?? getEnvironmentData(socketKey) as string | undefined;
if (socket && !(mark in process)) {
	begin({socket, preload: __filename});
}

// The program should not find this file among its modules.
Reflect.deleteProperty(require.cache, __filename);
