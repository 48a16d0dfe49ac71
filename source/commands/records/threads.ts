import type {Session} from '../../session/api.js';
import {placeText, type ThreadSummary} from '../../session/model.js';
import {UserError} from '../../support/errors.js';
import {define} from '../command.js';
import type {Grammar} from '../grammar.js';
import {
	listed, note, pointer, type Line,
} from '../lines.js';
import {awaitPause, pausedLines, type Paused} from './run.js';

const listingVerbs = ['list', 'current'] as const;
const actingVerbs = ['switch', 'stop', 'resume'] as const;

type Act = {verb: typeof actingVerbs[number]; id: number};
type Request = {verb: typeof listingVerbs[number]} | Act;

type ThreadRow = {
	id: number;
	pid: number;
	title: string;
	isCurrent: boolean;
	stoppedAt?: {function: string; file: string; line: number};
};

type Report =
	| {kind: 'list'; threads: ThreadRow[]}
	| {kind: 'switched'; id: number; isStopped: boolean}
	| Paused & {kind: 'paused'; id: number}
	| {kind: 'resumed'; id: number};

/** A verb may be shortened or left out. The first that fits is taken. */
const request: Grammar<Request> = rest => {
	const [, word, id] = /^([a-z]*)\s*(\d*)$/v.exec(rest) ?? [];
	if (word === undefined) {
		return undefined;
	}

	if (id) {
		const verb = actingVerbs.find(candidate => candidate.startsWith(word));
		return verb && {verb, id: Number(id)};
	}

	const verb = listingVerbs.find(candidate => candidate.startsWith(word));
	return verb && {verb};
};

function rowOf({id, pid, title, current, frame}: ThreadSummary): ThreadRow {
	const stoppedAt = frame && {function: frame.name, file: frame.location.file, line: frame.location.line};
	return {
		id, pid, title, isCurrent: current, stoppedAt,
	};
}

async function act(session: Session, {verb, id}: Act): Promise<Report> {
	const {threads} = session;
	const isStopped = threads.viewOf(id) !== undefined;
	if (verb === 'switch') {
		await threads.switchTo(id);
		return {kind: 'switched', id, isStopped};
	}

	if (isStopped === (verb === 'stop')) {
		throw new UserError(`Thread ${id} is already ${isStopped ? 'stopped' : 'running'}.`);
	}

	if (verb === 'stop') {
		return {kind: 'paused', id, ...await awaitPause(session, threads.pause(id))};
	}

	await threads.resume(id);
	return {kind: 'resumed', id};
}

function threadText({id, pid, title, isCurrent, stoppedAt}: ThreadRow): string {
	const state = stoppedAt ? `stopped at ${placeText(stoppedAt)} in ${stoppedAt.function}` : 'running';
	return `${pointer(isCurrent)} ${id} ${title} (pid ${pid}) ${state}`;
}

function reportLines(report: Report): Line[] {
	switch (report.kind) {
		case 'list': {
			return listed(report.threads.map(row => threadText(row)), 'No thread has run any of your code yet.');
		}

		case 'switched': {
			return report.isStopped ? [] : note(`Thread ${report.id} is running. "pause" stops it.`);
		}

		case 'paused': {
			return pausedLines(report);
		}

		case 'resumed': {
			return note(`Thread ${report.id} is running.`);
		}
	}
}

export const threadCommands = [
	define({
		names: ['th[read]'],
		group: 'Stack',
		usage: 'list | current | [switch] N | stop N | resume N',
		summary: 'List workers and child processes, or go to, stop or resume one',
		details: 'Threads stop and run apart. If several stop, "continue" resumes the current one and shows the next.',
		subcommands: {
			list: 'List the threads',
			current: 'Show the current one',
			'switch N': 'Go to thread N',
			'stop N': 'Stop it, and stay with the current one',
			'resume N': 'Let it run on',
		},
		needsProgram: true,
		grammar: request,
		async run({session}, asked): Promise<Report> {
			if ('id' in asked) {
				return act(session, asked);
			}

			const threads = session.threads.list().filter(({current}) => current || asked.verb === 'list');
			return {kind: 'list', threads: threads.map(thread => rowOf(thread))};
		},
		render: reportLines,
	}),
];
