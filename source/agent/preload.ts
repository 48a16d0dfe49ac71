// Loaded through NODE_OPTIONS before the program. Starts the relay, and holds the program until breakpoints are in.
import process from 'node:process';
import {isMainThread} from 'node:worker_threads';
import {connect} from './connect.js';
import {socketVariable} from './protocol.js';

const socket = process.env[socketVariable];
// The parent of `node --test` only starts other processes, and has no inspector.
const isTestParent = process.execArgv.includes('--test') && !process.execArgv.some(flag => flag.includes('test-isolation=none'));

// A test runner may pass its flags on to a child that has them from the environment already.
const mark = Symbol.for('tdbg.relay');

if (socket && isMainThread && !isTestParent && !(mark in process)) {
	Object.defineProperty(process, mark, {value: true});
	connect({socket});
}

// The program should not find this file among its modules.
Reflect.deleteProperty(require.cache, __filename);
