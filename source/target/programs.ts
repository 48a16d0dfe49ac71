// The programs that tdbg starts itself.
import process from 'node:process';
import {launch, type Invocation, type Streams} from './launch.js';
import {
	environmentFor, findExecutable, sortFlags, type NodeOptions,
} from './node-command.js';
import {agentFile} from './relay-server.js';
import {checkScript} from './script.js';
import type {Program} from './target.js';
import {loaderFlags} from './typescript.js';

export function scriptInvocation(name: string, arguments_: string[], node: NodeOptions): Invocation {
	const command = node.runtime ? findExecutable(node.runtime) : process.execPath;
	return {
		command,
		arguments: [...loaderFlags(checkScript(name), command, node.flags), ...node.flags, name.startsWith('-') ? `./${name}` : name, ...arguments_],
		environment: environmentFor(node, false),
		isNode: true,
	};
}

export function commandInvocation(name: string, arguments_: string[], node: NodeOptions): Invocation {
	return {
		command: findExecutable(name === 'node' ? node.runtime ?? name : name),
		arguments: arguments_,
		environment: environmentFor(node, true),
		isNode: name === 'node' ? true : undefined,
		addedFlags: sortFlags(node.flags),
	};
}

export function scriptProgram([name, ...arguments_]: [string, ...string[]], node: NodeOptions, streams: Streams): Program {
	return {
		title: name,
		script: checkScript(name),
		checkRestart() {
			checkScript(name);
		},
		arguments: arguments_,
		start: async (list = arguments_) => launch(scriptInvocation(name, list, node), streams),
	};
}

/** Any command that runs Node, however many wrappers down. */
export function commandProgram([name, ...arguments_]: [string, ...string[]], node: NodeOptions, streams: Streams): Program {
	commandInvocation(name, arguments_, node);
	return {
		title: [name, ...arguments_].join(' '), waitsToStart: true, arguments: arguments_, start: async (list = arguments_) => launch(commandInvocation(name, list, node), streams),
	};
}

export function replProgram(node: NodeOptions, streams: Streams): Program {
	return {
		title: 'repl', isRepl: true, arguments: [], start: async (list = []) => launch(scriptInvocation(agentFile('repl'), list, node), streams),
	};
}
