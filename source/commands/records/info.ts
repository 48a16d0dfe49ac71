// `info`, and a record for each of its topics.
import fs from 'node:fs';
import process from 'node:process';
import type {Session} from '../../session/api.js';
import {
	isAlive, placeText, selectedFrame, type Breakpoint, type Place,
} from '../../session/model.js';
import {shortPath} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import {tdbgVersion} from '../../support/version.js';
import type {Exit} from '../../target/target.js';
import {
	callsOf, failingAfter, noLines, type Answer, type Behaviour, type Call, type Command,
} from '../command.js';
import {
	ids, nothing, optionalFile, subcommand, type Grammar,
} from '../grammar.js';
import {
	heading, listed, plain, type Line,
} from '../lines.js';
import {stateFolder} from '../memory/project.js';
import type {Data} from '../outcome.js';
import {exitText, reasonText} from '../report.js';
import {breakpointText} from './breakpoints.js';
import {outputBehaviour} from './output.js';

type About = {summary: string; usage?: string};
type Topic = About & {parse: Grammar<Call>};

type ProgramState =
	| {kind: 'ready' | 'running' | 'failed'}
	| {kind: 'ended'; exit: Exit}
	| {kind: 'stopped'; file: string; line: number; thread: number; reason: string};

type Explained = Array<{breakpoint: Breakpoint; sentences: string[]}>;

function topic<Arguments, Shown extends Data | void>(definition: About & Behaviour<Arguments, Shown>): Topic {
	return {summary: definition.summary, usage: definition.usage, parse: callsOf(definition)};
}

function sameAs(command: string, summary: string): Topic {
	return topic({
		summary: `${summary}, as "${command}"`,
		grammar: nothing,
		run: async ({run}) => run(command, {kind: 'built-in'}),
		render: noLines,
	});
}

const breakpointsTopic = topic({
	summary: 'Breakpoints and log points, as "break". With a number: where that one has bound, or why it has not',
	usage: '[N...]',
	grammar: ids,
	async run({session, run}, wanted): Promise<Answer<Explained>> {
		if (wanted.length === 0) {
			await run('break', {kind: 'built-in'});
			return [];
		}

		await session.countHits();
		const explained: Explained = [];
		try {
			for (const id of wanted) {
				const sentences = session.explainBreakpoint(id);
				const breakpoint = session.breakpoints.list().find(candidate => candidate.id === id)!;
				explained.push({breakpoint, sentences});
			}
		} catch (error) {
			return failingAfter(explained, error);
		}

		return explained;
	},
	render: explained => explained.flatMap(({breakpoint, sentences}) => [
		...plain(breakpointText(breakpoint)),
		...plain(sentences.map(sentence => `  ${sentence}`).join('\n')),
	]),
});

const fileTopic = topic({
	summary: 'The size, the state and the breakpoints of a file',
	usage: '[FILE]',
	grammar: optionalFile,
	async run({session: {sources, symbols, breakpoints}, listing}, {value: name}) {
		const file = name === undefined ? listing.here?.file : sources.named(name);
		if (!file) {
			throw new UserError('There is no current file. Use "info file FILE".');
		}

		const [text, definitions] = await Promise.all([sources.text(file), symbols.of(file)]);
		const inFile = breakpoints.listIn(file, text).filter(other => other.file === file && !other.isElsewhere);
		return {
			file,
			lines: text.lines.length,
			functions: definitions.filter(({kind}) => kind !== 'class').length,
			isLoaded: sources.isLoaded(file),
			isOwn: sources.owners.of(file) === 'own',
			modified: fs.statSync(file, {throwIfNoEntry: false})?.mtime.toISOString(),
			breakpointLines: inFile.map(({line}) => line),
		};
	},
	render({file, lines, functions, isLoaded, isOwn, modified, breakpointLines}) {
		const facts = [
			`${plural(lines, 'line')}, ${plural(functions, 'function')}`,
			`${isLoaded ? 'Loaded' : 'Not loaded'}; stepping ${isOwn ? 'goes into' : 'passes over'} it`,
			modified && `Modified ${modified}`,
			`Breakpoints: ${breakpointLines.length > 0 ? `lines ${breakpointLines.join(', ')}` : 'none'}`,
		];
		return [...heading(`File ${file}`), ...facts.filter(Boolean).flatMap(fact => plain(`  ${fact}`))];
	},
});

const filesTopic = topic({
	summary: 'The files that the program has loaded, your own first',
	grammar: nothing,
	run({session: {sources}}) {
		const loaded = sources.files().filter(file => sources.isLoaded(file) && !sources.typed.has(file));
		return [...sources.typed.keys(), ...loaded];
	},
	render: files => listed(files.map(file => shortPath(file)), 'No file is loaded.'),
});

/** Its column counts from 1, as the user's do. */
const shownPlace = ({file, line, column}: Required<Place>): Required<Place> => ({file, line, column: column + 1});

const lineTopic = topic({
	summary: 'The current line, and where a compiler put it',
	grammar: nothing,
	run({session}) {
		const {name, location} = selectedFrame(session.stop);
		const {file, line, column, generated} = location;
		const isMoved = generated.file !== file || generated.line !== line || generated.column !== column;
		return {function: name, ...shownPlace(location), compiled: isMoved ? shownPlace(generated) : undefined};
	},
	render({function: name, file, line, column, compiled}) {
		const moved = compiled ? `; compiled to ${placeText(compiled)}:${compiled.column}` : '';
		return plain(`Line ${line} of ${shortPath(file)}, column ${column}, in ${name}${moved}`);
	},
});

const outputCall = callsOf(outputBehaviour);

const outputTopic: Topic = {
	summary: 'In a recording: each printed line, with the moment of its statement. With N, from that line on',
	usage: '[N] [/re/]',
	parse(rest, isJavaScript) {
		const call = outputCall(rest, isJavaScript);
		return call && {...call, needsProgram: true};
	},
};

function programStateOf({state}: Session): ProgramState {
	if (state.kind === 'stopped') {
		const {frames, thread, reason} = state.stop;
		const {file, line} = frames[0]!.location;
		return {
			kind: 'stopped', file, line, thread, reason: reasonText(reason),
		};
	}

	return state.kind === 'ended' ? {kind: 'ended', exit: state.exit} : {kind: state.kind};
}

function programStateLines(state: ProgramState): Line[] {
	if (state.kind === 'stopped') {
		return plain(`It is stopped at ${placeText(state)} in thread ${state.thread} (${state.reason}).`);
	}

	if (state.kind === 'ended') {
		return plain(`${exitText(state.exit)}.`);
	}

	const sentences = {ready: 'It has not started.', running: 'It is running.', failed: 'It could not start.'};
	return plain(sentences[state.kind]);
}

const programTopic = topic({
	summary: 'What is being debugged, and its state',
	grammar: nothing,
	run: ({session, setup}) => ({
		title: session.program.title,
		arguments: session.program.script ? setup.settings.text('args') : '',
		pid: isAlive(session.state) && !session.exit ? session.threads.current?.pid : undefined,
		state: programStateOf(session),
	}),
	render(program) {
		const parts = [program.title, program.arguments, program.pid && `(pid ${program.pid})`];
		return [...heading(`Program ${parts.filter(Boolean).join(' ')}`), ...programStateLines(program.state)];
	},
});

const tdbgTopic = topic({
	summary: 'The version of tdbg, its plugins, and where it saves',
	grammar: nothing,
	run: ({session, setup}) => ({
		version: tdbgVersion(),
		node: process.versions.node,
		folder: stateFolder(session.program),
		plugins: [...setup.plugins],
	}),
	render: ({version, node, folder, plugins}) => [
		...heading(`tdbg ${version} on Node ${node}`),
		...plain(`Saved state: ${folder}`),
		...plain(`Plugins: ${plugins.map(file => shortPath(file)).join(', ') || 'none'}`),
	],
});

/** The start of a name is taken for the first topic that it fits. */
const topics = Object.entries({
	args: sameAs('var args', 'The frame\'s arguments'),
	breakpoints: breakpointsTopic,
	catch: sameAs('catch', 'Which errors stop the program'),
	display: sameAs('display', 'The displays'),
	frame: sameAs('frame', 'The selected frame'),
	file: fileTopic,
	files: filesTopic,
	globals: sameAs('var global', 'The program\'s globals'),
	locals: sameAs('var local', 'The frame\'s variables'),
	line: lineTopic,
	output: outputTopic,
	program: programTopic,
	stack: sameAs('where', 'The stack'),
	source: sameAs('info file', 'The current file'),
	threads: sameAs('thread list', 'Workers and child processes'),
	tdbg: tdbgTopic,
	variables: sameAs('var all', 'Every variable in scope'),
});

const topicCall = subcommand<Record<string, Call>>(Object.fromEntries(topics.map(([name, {parse}]) => [name, parse])));
const summaries = topics.map(([name, {usage, summary}]) => [usage ? `${name} ${usage}` : name, summary] as const);

export const infoCommands: Command[] = [
	{
		names: ['i[nfo]'],
		group: 'Look',
		usage: topics.map(([name]) => name).join(' | '),
		summary: 'Tell of the program, or of tdbg',
		subcommands: Object.fromEntries(summaries),
		needsProgram: false,
		parse: (rest, isJavaScript) => topicCall(rest, isJavaScript)?.value,
	},
];
