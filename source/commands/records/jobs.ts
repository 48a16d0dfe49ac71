// Jobs, and the workspaces that each has a stack of.
import type {Job, Workspace} from '../../session/api.js';
import {UserError} from '../../support/errors.js';
import {define, type Command, type Context} from '../command.js';
import {evaluate} from '../evaluation.js';
import {code, nothing, optionalCode} from '../grammar.js';

const longestLabel = 24;

const shared = {group: 'Console', inJobs: true} as const;
const takesObject = {
	...shared, usage: '[OBJ]', completes: 'code', needsProgram: true, grammar: optionalCode,
} as const;
const bare = {
	...shared, usage: '', needsProgram: false, grammar: nothing,
} as const;

async function workspaceOf(context: Context, source: string): Promise<Workspace> {
	const value = await evaluate(context, source);
	const {kind, text} = await value.summarize({
		style: 'compact', expanded: {}, name: '', path: '',
	});
	if (kind === 'nothing') {
		throw new UserError(`${source} is ${text}, which has no properties to bring into scope.`);
	}

	const words = source.replaceAll(/\s+/gv, ' ');
	await value.pin();
	return {label: words.length > longestLabel ? `${words.slice(0, longestLabel - 3)}...` : words, value};
}

async function printWorkspace({session: {console}, print, width}: Context): Promise<void> {
	const {workspace} = console.jobs;
	const value = workspace && await console.peek('this').then(async object => object.summarize({
		style: 'compact', expanded: {}, name: '', path: '',
	}));
	const text = workspace ? `Workspace ${workspace.label}: ${value!.text}` : 'Workspace main';
	print(text.length > width() ? `${text.slice(0, width() - 3)}...` : text);
}

function printStack({session: {console: {jobs}}, print}: Context): void {
	const labels = ['main', ...jobs.current.workspaces.map(({label}) => label)];
	print(labels.map((label, index) => `${index === labels.length - 1 ? '-->' : '   '} ${index} ${label}`).join('\n'));
}

/** A command that gives the job another stack of workspaces. */
function changing(record: Pick<Command, 'names' | 'summary'> & Partial<Command>, change: (job: Job, target: Workspace | undefined) => Workspace[]): Command {
	return define({
		...takesObject,
		...record,
		async run(context, {value}) {
			const {jobs} = context.session.console;
			jobs.setWorkspaces(change(jobs.current, value === undefined ? undefined : await workspaceOf(context, value)));
			await printWorkspace(context);
		},
	});
}

function popped({workspaces}: Job): Workspace[] {
	if (workspaces.length === 0) {
		throw new UserError('Already at the outermost workspace.');
	}

	return workspaces.slice(0, -1);
}

export function printJobs({session: {console: {jobs}}, print}: Context): void {
	print(jobs.list().map(job => `${job === jobs.current ? '-->' : '   '} #${job.id} ${job.id === 0 ? 'tdbg' : 'repl'} on ${job.workspaces.at(-1)?.label ?? 'main'}`).join('\n'));
}

export const jobCommands = [
	define({
		...takesObject,
		names: ['repl', 'irb'],
		summary: 'Open a job, in which input is JavaScript whenever it can be, with OBJ as its workspace',
		details: 'So n and c are variables there. The commands of this group, ls, copy, edit, whereami, show_source, show_doc, set, show and help still work, and "exit" closes the job.',
		async run(context, {value}) {
			const {id} = context.session.console.jobs.open(value === undefined ? undefined : await workspaceOf(context, value));
			context.print(`Job ${id}: input is JavaScript. "exit" leaves it.`, 'note');
		},
	}),
	define({
		...bare, names: ['jobs'], summary: 'List the jobs; "kill %N" closes one', run: printJobs,
	}),
	define({
		...bare,
		names: ['fg'],
		usage: 'N',
		summary: 'Go to a job; 0 is the debugger\'s own prompt',
		grammar: rest => /^[%#]?(\d+)$/v.exec(rest)?.[1],
		run(context, id) {
			context.session.console.jobs.bringForward(Number(id));
			printJobs(context);
		},
	}),
	define({
		...takesObject,
		names: ['cd'],
		usage: '[OBJ | .. | -]',
		summary: 'Go into an object: it becomes "this", and its properties are in scope',
		details: '".." goes back out, "-" to the workspace before, and "cd" alone or "cd /" to the frame itself.',
		grammar: (rest, isJavaScript) => ['', '..', '-', '/'].includes(rest) ? rest : code(rest, isJavaScript),
		async run(context, target) {
			const {jobs} = context.session.console;
			const {current} = jobs;
			const moves = new Map([['', () => []], ['/', () => []], ['..', () => popped(current)], ['-', () => current.previous ?? current.workspaces]]);
			jobs.setWorkspaces(moves.get(target)?.() ?? [...current.workspaces, await workspaceOf(context, target)]);
			await printWorkspace(context);
		},
	}),
	changing(
		{names: ['chws', 'cws'], summary: 'Put OBJ in the place of the current workspace; alone, go back to the frame'},
		({workspaces}, target) => target ? [...workspaces.slice(0, -1), target] : [],
	),
	define({
		...bare, names: ['cwws', 'pwws'], summary: 'Show the current workspace', run: printWorkspace,
	}),
	changing({names: ['pushws'], summary: 'Push OBJ on the stack of workspaces; alone, swap the top two'}, ({workspaces}, target) => {
		if (!target && workspaces.length < 2) {
			throw new UserError('There is no other workspace to swap with. Use "pushws OBJ".');
		}

		return target ? [...workspaces, target] : [...workspaces.slice(0, -2), ...workspaces.slice(-2).toReversed()];
	}),
	define({
		...bare,
		names: ['popws'],
		summary: 'Leave the current workspace for the one below it',
		async run(context) {
			const {jobs} = context.session.console;
			jobs.setWorkspaces(popped(jobs.current));
			await printWorkspace(context);
		},
	}),
	define({
		...bare, names: ['workspaces'], summary: 'List the stack of workspaces', run: printStack,
	}),
];
