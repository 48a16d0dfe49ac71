// The API that a plugin gets. It hands out copies, so that tdbg's own types are free to change.
import {inspect} from 'node:util';
import {isAlive, type Frame, type RunState} from '../../session/model.js';
import {UserError} from '../../support/errors.js';
import {breakText} from '../clauses.js';
import {define, type Command, type Context} from '../command.js';
import {anyText} from '../grammar.js';
import {resolveLocation} from '../places.js';
import {reasonText} from '../report.js';
import type * as Api from './api.js';

/** Runs the plugin's own code. A failure becomes a `UserError` that names the plugin. */
export type Enter = <Value>(task: () => Value) => Promise<Awaited<Value>>;

const deepestRun = 100;
const commandName = /^[a-z_][\w\-]*(?:\[[\w\-]+\])?!?$/iv;

function frameOf({name, location: {file, line, column}, library, async}: Frame): Api.Frame {
	return {
		name, file, line, column: column + 1, library, async,
	};
}

function eventOf(state: RunState): {stop?: Api.Stop; exit?: Api.Exit} {
	if (state.kind === 'stopped') {
		const {reason, thread, frames} = state.stop;
		return {
			stop: {
				reason: reasonText(reason), breakpoint: reason.kind === 'breakpoint' ? reason.id : undefined, thread, frames: frames.map(frame => frameOf(frame)),
			},
		};
	}

	const exit = state.kind === 'ended' ? state.exit : undefined;
	return {exit: exit && {code: exit.kind === 'code' ? exit.code : undefined, signal: exit.kind === 'signal' ? exit.signal : undefined}};
}

function commandFrom({name, aliases = [], category = 'Plugins', usage = '', help, complete, run}: Api.CommandDefinition, enter: Enter): Command {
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
		completes: typeof complete === 'function' ? async before => enter(async () => complete(before)).then(words => words.map(String)) : complete,
		// It cannot be known not to, and so waits for the first stop.
		needsProgram: true,
		grammar: anyText,
		async run(_, text) {
			await enter(() => run(text));
		},
	});
}

export function facadeFor(context: Context, enter: Enter, report: (error: unknown) => void): Api.Tdbg {
	const {session, setup} = context;
	let depth = 0;
	return {
		command(definition) {
			setup.add(commandFrom(definition, enter));
		},
		print(text) {
			context.aside().print(typeof text === 'string' ? text : inspect(text));
		},
		async evaluate(code) {
			const {value} = await session.console.evaluate(String(code));
			const [text, copy] = await Promise.all([value.print({depth: 2, width: 80}), value.copy()]);
			return {text, value: copy};
		},
		frames: () => session.state.kind === 'stopped' ? session.state.stop.frames.map(frame => frameOf(frame)) : [],
		async variables(index = session.stop.selected) {
			if (!session.stop.frames[index]) {
				throw new UserError(`No frame ${index}.`);
			}

			const scopes = await session.view.scopes(index, {style: 'inspect', expanded: {}});
			return scopes.flatMap(({kind, variables}) => variables.map(({name, text}) => ({name, text, scope: kind})));
		},
		async setBreakpoint(where, {condition, hit, log, temporary} = {}) {
			const parsed = breakText(`${where}${hit === undefined ? '' : ` hit ${hit}`}`, false);
			if (!parsed) {
				throw new UserError(`Cannot read the location "${where}"${hit === undefined ? '' : ` with the hit count "${hit}"`}.`);
			}

			const {id, file, line, pending} = await session.breakpoints.add({
				...await resolveLocation(context, parsed.location), ...parsed.traits, condition: condition ?? parsed.traits.condition, log, temporary: temporary ? true : undefined,
			});
			return {
				id, file, line, pending,
			};
		},
		async run(commands) {
			const before = session.state;
			const aside = context.aside();
			if (depth >= deepestRun) {
				throw new UserError(`Commands have run each other ${deepestRun} deep, and may never end.`);
			}

			depth++;
			await aside.run(String(commands)).finally(() => {
				depth--;
			});
			await (session.state === before || !isAlive(session.state) ? undefined : aside.rest());
		},
		on(name: 'stop' | 'exit', listener: (event: never) => unknown) {
			if (!['stop', 'exit'].includes(name) || typeof listener !== 'function') {
				throw new TypeError('"on" takes "stop" or "exit", and a function.');
			}

			setup.hooks.push(async state => {
				const event = eventOf(state)[name];
				await (event && enter(() => listener(event as never)).catch(report));
			});
		},
	};
}
