// Loaded through NODE_OPTIONS before the program. Starts the relay, and holds the program until breakpoints are in.
import fs from 'node:fs';
import process from 'node:process';
import {getEnvironmentData, isMainThread, setEnvironmentData} from 'node:worker_threads';
import {followChildren} from './children.js';
import {connect} from './connect.js';
import {hideInjection, type Route} from './injection.js';
import {isTestParent, permissionObstacle} from './obstacles.js';
import {socketVariable} from './protocol.js';
import {keepTsxReadable} from './readable-tsx.js';

/** Workers find the socket here, since it may have been taken out of the environment. */
const socketKey = 'tdbg:socket';

// A test runner may pass its flags on to a child that has them from the environment already.
const mark = Symbol.for('tdbg.relay');

function begin(route: Route): void {
	Object.defineProperty(process, mark, {value: true});
	setEnvironmentData(socketKey, route.socket);
	const settleIn = (): void => {
		hideInjection(route);
		keepTsxReadable();
		followChildren(route);
	};

	const obstacle = isMainThread ? permissionObstacle() : undefined;
	if (obstacle) {
		fs.writeSync(2, `tdbg: Process ${process.pid} is not debugged: ${obstacle}.\n`);
	}

	if (isMainThread && !obstacle && !isTestParent()) {
		connect({socket: route.socket}, settleIn);
	} else {
		settleIn();
	}
}

const socket = process.env[socketVariable] ?? getEnvironmentData(socketKey) as string | undefined;
if (socket && !(mark in process)) {
	begin({socket, preload: __filename});
}

// The program should not find this file among its modules.
Reflect.deleteProperty(require.cache, __filename);
