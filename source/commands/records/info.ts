import fs from 'node:fs';
import process from 'node:process';
import {placeText, selectedFrame} from '../../session/model.js';
import {shortPath} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import {tdbgVersion} from '../../support/version.js';
import {define, type Context} from '../command.js';
import {
	ids, nothing, optionalFile, subcommand, unquoted,
} from '../grammar.js';
import {stateFolder} from '../memory/project.js';
import {exitText, reasonText} from '../report.js';
import {describe} from './breakpoints.js';

type Topic = {summary: string; show: (context: Context, rest: string) => Promise<void> | void};

const sameAs = (command: string, summary: string): Topic => ({summary: `${summary}, as "${command}"`, show: async ({run}) => run(command, {isBuiltIn: true})});

async function showFile({session: {sources, symbols, breakpoints}, listing, print}: Context, name: string): Promise<void> {
	const file = name ? sources.named(unquoted(name)) : listing.here?.file;
	if (!file) {
		throw new UserError('There is no current file. Use "info file FILE".');
	}

	const [text, definitions] = await Promise.all([sources.text(file), symbols.of(file)]);
	const {lines} = text;
	const modified = fs.statSync(file, {throwIfNoEntry: false})?.mtime.toISOString();
	const marked = breakpoints.listIn(file, text).filter(breakpoint => breakpoint.file === file && !breakpoint.isElsewhere).map(({line}) => line);
	print(`File ${file}`, 'heading');
	print(`  ${plural(lines.length, 'line')}, ${plural(definitions.filter(({kind}) => kind !== 'class').length, 'function')}`);
	print(`  ${sources.isLoaded(file) ? 'Loaded' : 'Not loaded'}; ${sources.owners.of(file) === 'own' ? 'stepping goes into it' : 'stepping passes over it'}`);
	print([...(modified ? [`  Modified ${modified}`] : []), `  Breakpoints: ${marked.length > 0 ? `lines ${marked.join(', ')}` : 'none'}`].join('\n'));
}

function showProgram({session, setup, print}: Context): void {
	const {state, program} = session;
	const states = {
		ready: () => 'It has not started.',
		running: () => 'It is running.',
		failed: () => 'It could not start.',
		ended: () => state.kind === 'ended' ? `${exitText(state.exit)}.` : '',
		stopped: () => `It is stopped at ${placeText(session.stop.frames[0]!.location)} in thread ${session.stop.thread} (${reasonText(session.stop.reason)}).`,
	};
	const pid = state.kind === 'running' || state.kind === 'stopped' ? session.threads.current?.pid : undefined;
	print(`Program ${[program.title, program.script && setup.settings.text('args')].filter(Boolean).join(' ')}${pid ? ` (pid ${pid})` : ''}`, 'heading');
	print(states[state.kind]());
}

async function showBreakpoints({session, run, print}: Context, rest: string): Promise<void> {
	const wanted = ids(rest, false) ?? [];
	if (wanted.length === 0) {
		await run('break', {isBuiltIn: true});
		return;
	}

	await session.countHits();
	for (const id of wanted) {
		const sentences = session.explainBreakpoint(id);
		print(describe(session.breakpoints.list().find(breakpoint => breakpoint.id === id)!));
		print(sentences.map(sentence => `  ${sentence}`).join('\n'));
	}
}

const topics = {
	args: sameAs('var args', 'The frame\'s arguments'),
	breakpoints: {summary: 'Breakpoints and log points, as "break". With a number: where that one has bound, or why it has not', show: showBreakpoints},
	catch: sameAs('catch', 'Which errors stop the program'),
	display: sameAs('display', 'The displays'),
	frame: sameAs('frame', 'The selected frame'),
	file: {summary: 'The size, the state and the breakpoints of a file', show: showFile},
	files: {
		summary: 'The files that the program has loaded, your own first',
		show({session: {sources}, print}) {
			print([...sources.typed.keys(), ...sources.files().filter(file => sources.isLoaded(file) && !sources.typed.has(file))].map(file => shortPath(file)).join('\n') || 'No file is loaded.');
		},
	},
	globals: sameAs('var global', 'The program\'s globals'),
	locals: sameAs('var local', 'The frame\'s variables'),
	line: {
		summary: 'The current line, and where a compiler put it',
		show({session, print}) {
			const {name, location: {file, line, column, generated}} = selectedFrame(session.stop);
			const isMoved = generated.file !== file || generated.line !== line || generated.column !== column;
			print(`Line ${line} of ${shortPath(file)}, column ${column + 1}, in ${name}${isMoved ? `; compiled to ${placeText(generated)}:${generated.column + 1}` : ''}`);
		},
	},
	program: {summary: 'What is being debugged, and its state', show: showProgram},
	stack: sameAs('where', 'The stack'),
	source: sameAs('info file', 'The current file'),
	threads: sameAs('thread list', 'Workers and child processes'),
	tdbg: {
		summary: 'The version of tdbg, its plugins, and where it saves',
		show({session, setup, print}) {
			print(`tdbg ${tdbgVersion()} on Node ${process.versions.node}`, 'heading');
			print(`Saved state: ${stateFolder(session.program)}\nPlugins: ${[...setup.plugins].map(file => shortPath(file)).join(', ') || 'none'}`);
		},
	},
	variables: sameAs('var all', 'Every variable in scope'),
} satisfies Record<string, Topic>;

const names = Object.keys(topics) as Array<keyof typeof topics>;
const usages: Partial<Record<keyof typeof topics, string>> = {file: ' [FILE]', breakpoints: ' [N...]'};
const topic = subcommand(Object.fromEntries(names.map(name => [name, name === 'file' ? optionalFile : (name === 'breakpoints' ? ids : nothing)])) as Record<keyof typeof topics, typeof nothing>);

export const infoCommands = [
	define({
		names: ['i[nfo]'],
		group: 'Look',
		usage: names.join(' | '),
		summary: 'Tell of the program, or of tdbg',
		subcommands: Object.fromEntries(names.map(name => [name + (usages[name] ?? ''), topics[name].summary])),
		needsProgram: false,
		grammar: topic,
		run: async (context, {word, rest}) => (topics[word]).show(context, rest),
	}),
];
