import {placeText, type ThreadSummary} from '../../session/model.js';
import {UserError} from '../../support/errors.js';
import {define, type Context, type Grammar} from '../command.js';
import {pausePatiently} from './run.js';

type Request = {verb: 'list' | 'current'} | {verb: 'switch' | 'stop' | 'resume'; id: number};

const request: Grammar<Request> = rest => {
	const [, word, id] = /^([a-z]*)\s*(\d*)$/v.exec(rest) ?? [];
	if (word === undefined) {
		return undefined;
	}

	const matching = <Verb extends string>(...verbs: Verb[]): Verb | undefined => verbs.find(verb => verb.startsWith(word));
	const [plain, numbered] = [matching('list', 'current'), matching('switch', 'stop', 'resume')];
	return id ? numbered && {verb: numbered, id: Number(id)} : plain && {verb: plain};
};

function threadLine({id, pid, title, current, frame}: ThreadSummary): string {
	return `${current ? '-->' : '   '} ${id} ${title} (pid ${pid}) ${frame ? `stopped at ${placeText(frame.location)} in ${frame.name}` : 'running'}`;
}

async function actOn(context: Context, verb: 'switch' | 'stop' | 'resume', id: number): Promise<void> {
	const {session: {threads}, print} = context;
	const isStopped = threads.viewOf(id) !== undefined;
	if (verb !== 'switch' && (verb === 'stop') === isStopped) {
		throw new UserError(`Thread ${id} is already ${isStopped ? 'stopped' : 'running'}.`);
	}

	if (verb === 'resume') {
		await threads.resume(id);
		print(`Thread ${id} is running.`, 'note');
	} else if (verb === 'stop') {
		await pausePatiently(context, threads.pause(id));
	} else {
		await threads.switchTo(id);
		if (!isStopped) {
			print(`Thread ${id} is running. "pause" stops it.`, 'note');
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
			list: 'List the threads', current: 'Show the current one', 'switch N': 'Go to thread N', 'stop N': 'Stop it, and stay with the current one', 'resume N': 'Let it run on',
		},
		needsProgram: true,
		grammar: request,
		async run(context, asked) {
			if ('id' in asked) {
				await actOn(context, asked.verb, asked.id);
			} else {
				const threads = context.session.threads.list().filter(({current}) => current || asked.verb === 'list');
				context.print(threads.map(thread => threadLine(thread)).join('\n') || 'No thread has run any of your code yet.');
			}
		},
	}),
];
