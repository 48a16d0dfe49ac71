// Makes the object that a plugin gets, as api.d.ts describes it. It hands out copies, so that tdbg's own types are free
// to change.
import {inspect} from 'node:util';
import type {Session} from '../../session/api.js';
import {isAlive, type Frame, type RunState} from '../../session/model.js';
import {UserError} from '../../support/errors.js';
import {breakText} from '../clauses.js';
import {
	define, noLines, type Command, type Context,
} from '../command.js';
import type {Completion} from '../description.js';
import {anyText} from '../grammar.js';
import {resolveLocation} from '../places.js';
import {reasonText} from '../report.js';
import type * as Api from './api.js';

/** Keeps the faults of one plugin apart from tdbg's own. */
export type PluginBoundary = {
	/** Runs the plugin's own code. A failure becomes a `UserError` that names the plugin. */
	call: <Value>(task: () => Value) => Promise<Awaited<Value>>;
	/** Tells of a failure that belongs to no command. */
	report: (error: unknown) => void;
};

export type PluginHost = Pick<Context, 'session' | 'setup' | 'listing' | 'pluginChannel'>;

const deepestRun = 100;
const commandName = /^[a-z_][\w\-]*(?:\[[\w\-]+\])?!?$/iv;

function frameOf({name, location: {file, line, column}, library, async}: Frame): Api.Frame {
	return {
		name, file, line, column: column + 1, library, async,
	};
}

function stopOf(state: RunState): Api.Stop | undefined {
	if (state.kind !== 'stopped') {
		return undefined;
	}

	const {reason, thread, frames} = state.stop;
	return {
		reason: reasonText(reason),
		breakpoint: reason.kind === 'breakpoint' ? reason.id : undefined,
		thread,
		frames: frames.map(frame => frameOf(frame)),
	};
}

function exitOf(state: RunState): Api.Exit | undefined {
	if (state.kind !== 'ended') {
		return undefined;
	}

	const {exit} = state;
	return {
		code: exit.kind === 'code' ? exit.code : undefined,
		signal: exit.kind === 'signal' ? exit.signal : undefined,
	};
}

function completionFrom(complete: Api.CommandDefinition['complete'], boundary: PluginBoundary): Completion | undefined {
	if (typeof complete !== 'function') {
		return complete;
	}

	return async before => {
		const words = await boundary.call(async () => complete(before));
		return words.map(String);
	};
}

/** A plugin may be plain JavaScript, so nothing that it gives is taken on trust. */
function commandFrom(definition: Api.CommandDefinition, boundary: PluginBoundary): Command {
	const {name, aliases = [], category = 'Plugins', usage = '', help, complete, run} = definition;
	const names = [name, ...aliases];
	if (!names.every(word => typeof word === 'string' && commandName.test(word)) || typeof run !== 'function') {
		throw new TypeError('A command needs a name of letters, digits, _ and -, and a function to run.');
	}

	const [summary = '', ...details] = (typeof help === 'string' ? help : '').split('\n');
	return define({
		names,
		group: String(category),
		usage: String(usage),
		summary,
		details: details.join(' '),
		completes: completionFrom(complete, boundary),
		// The command may well need the program, and so waits for the first stop.
		needsProgram: true,
		grammar: anyText,
		async run(_, text) {
			await boundary.call(() => run(text));
		},
		render: noLines,
	});
}

async function variablesOf(session: Session, frame: number): Promise<Api.Variable[]> {
	if (!session.stop.frames[frame]) {
		throw new UserError(`No frame ${frame}.`);
	}

	const scopes = await session.view.scopes(frame, {style: 'inspect', expanded: {}});
	return scopes.flatMap(({kind, variables}) => variables.map(({name, text}) => ({name, text, scope: kind})));
}

async function setBreakpoint(host: PluginHost, where: string, options: Api.BreakpointOptions): Promise<Api.Breakpoint> {
	const {condition, hit, log, temporary} = options;
	const hitClause = hit === undefined ? '' : ` hit ${hit}`;
	const parsed = breakText(`${where}${hitClause}`, false);
	if (!parsed) {
		const withHit = hit === undefined ? '' : ` with the hit count "${hit}"`;
		throw new UserError(`Cannot read the location "${where}"${withHit}.`);
	}

	const {id, file, line, pending} = await host.session.breakpoints.add({
		...await resolveLocation(host, parsed.location),
		...parsed.traits,
		condition: condition ?? parsed.traits.condition,
		log,
		temporary: temporary ? true : undefined,
	});
	return {
		id, file, line, pending,
	};
}

export function createPluginApi(host: PluginHost, boundary: PluginBoundary): Api.Tdbg {
	const {session, setup, pluginChannel} = host;
	let depth = 0;
	return {
		command(definition) {
			setup.add(commandFrom(definition, boundary));
		},
		print(text) {
			pluginChannel.report({kind: 'printed', text: typeof text === 'string' ? text : inspect(text)});
		},
		async evaluate(code) {
			const {value} = await session.console.evaluate(String(code));
			const [text, copy] = await Promise.all([value.print({depth: 2, width: 80}), value.copy()]);
			return {text, value: copy};
		},
		frames: () => stopOf(session.state)?.frames ?? [],
		variables: async (frame = session.stop.selected) => variablesOf(session, frame),
		setBreakpoint: async (where, options = {}) => setBreakpoint(host, where, options),
		async run(commands) {
			const before = session.state;
			if (depth >= deepestRun) {
				throw new UserError(`Commands have run each other ${deepestRun} deep, and may never end.`);
			}

			depth++;
			try {
				await pluginChannel.run(String(commands));
			} finally {
				depth--;
			}

			if (session.state !== before && isAlive(session.state)) {
				await pluginChannel.settled();
			}
		},
		on(name: 'stop' | 'exit', listener: (event: never) => unknown) {
			if (!['stop', 'exit'].includes(name) || typeof listener !== 'function') {
				throw new TypeError('"on" takes "stop" or "exit", and a function.');
			}

			setup.hooks.push(async state => {
				const event = name === 'stop' ? stopOf(state) : exitOf(state);
				if (event) {
					await boundary.call(() => listener(event as never)).catch(boundary.report);
				}
			});
		},
	};
}
