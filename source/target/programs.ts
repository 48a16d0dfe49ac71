// The programs that tdbg starts itself.
import process from 'node:process';
import type {Invocation} from './invocation.js';
import {launch, type Streams} from './launch.js';
import {
	environmentFor, findExecutable, sortFlags, type NodeOptions,
} from './node-command.js';
import {agentFile} from './relay-server.js';
import {checkScript} from './script.js';
import type {Program} from './target.js';
import {loaderFlags} from './typescript.js';

/** A script or a command, and its arguments. */
type Words = [name: string, ...arguments_: string[]];

export function scriptInvocation(name: string, arguments_: string[], node: NodeOptions): Invocation {
	const command = node.runtime ? findExecutable(node.runtime) : process.execPath;
	const loader = loaderFlags(checkScript(name), command, node.flags);
	// Node would take a name that starts with a dash for a flag.
	const script = name.startsWith('-') ? `./${name}` : name;
	return {
		command,
		arguments: [...loader, ...node.flags, script, ...arguments_],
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

export function scriptProgram([name, ...arguments_]: Words, node: NodeOptions, streams: Streams): Program {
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
export function commandProgram([name, ...arguments_]: Words, node: NodeOptions, streams: Streams): Program {
	// This throws if the command or a flag is wrong, which the user should hear before the session opens.
	commandInvocation(name, arguments_, node);
	return {
		title: [name, ...arguments_].join(' '),
		waitsToStart: true,
		arguments: arguments_,
		start: async (list = arguments_) => launch(commandInvocation(name, list, node), streams),
	};
}

export function replProgram(node: NodeOptions, streams: Streams): Program {
	return {
		title: 'repl',
		isRepl: true,
		arguments: [],
		start: async (list = []) => launch(scriptInvocation(agentFile('repl'), list, node), streams),
	};
}
