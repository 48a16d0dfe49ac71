// Jobs, and the workspaces that each has a stack of.
import type {Job, Session, Workspace} from '../../session/api.js';
import {UserError} from '../../support/errors.js';
import {define} from '../command.js';
import {evaluate, summaryOf} from '../evaluation.js';
import {code, nothing, optionalCode} from '../grammar.js';
import {
	cutTo, note, plain, pointer, type Line,
} from '../lines.js';
import type {Layout} from '../outcome.js';

/** `text` is its object's. The frame itself, which is called `main`, has none. */
type CurrentWorkspace = {label: string; text?: string};

export type JobRow = {id: number; workspace: string; isCurrent: boolean};

const longestLabel = 24;

const shared = {group: 'Console', inJobs: true} as const;
const takesObject = {
	...shared, usage: '[OBJ]', completes: 'code', needsProgram: true, grammar: optionalCode,
} as const;
const bare = {
	...shared, usage: '', needsProgram: false, grammar: nothing,
} as const;

async function workspaceOf(session: Session, source: string): Promise<Workspace> {
	const value = await evaluate(session, source);
	const {kind, text} = await summaryOf(value, 'compact');
	if (kind === 'nothing') {
		throw new UserError(`${source} is ${text}, which has no properties to bring into scope.`);
	}

	await value.pin();
	return {label: cutTo(longestLabel, source.replaceAll(/\s+/gv, ' ')), value};
}

async function currentWorkspace({console}: Session): Promise<CurrentWorkspace> {
	const {workspace} = console.jobs;
	if (!workspace) {
		return {label: 'main'};
	}

	const {text} = await summaryOf(await console.peek('this'), 'compact');
	return {label: workspace.label, text};
}

/** Gives the current job another stack of workspaces. */
async function changeTo(session: Session, workspaces: Workspace[]): Promise<CurrentWorkspace> {
	session.console.jobs.setWorkspaces(workspaces);
	return currentWorkspace(session);
}

function workspaceLines({label, text}: CurrentWorkspace, {width}: Layout): Line[] {
	return plain(cutTo(width, text === undefined ? `Workspace ${label}` : `Workspace ${label}: ${text}`));
}

function popped({workspaces}: Job): Workspace[] {
	if (workspaces.length === 0) {
		throw new UserError('Already at the outermost workspace.');
	}

	return workspaces.slice(0, -1);
}

function swapped({workspaces}: Job): Workspace[] {
	if (workspaces.length < 2) {
		throw new UserError('There is no other workspace to swap with. Use "pushws OBJ".');
	}

	return [...workspaces.slice(0, -2), ...workspaces.slice(-2).toReversed()];
}

async function pushed(session: Session, source: string): Promise<Workspace[]> {
	const {workspaces} = session.console.jobs.current;
	return [...workspaces, await workspaceOf(session, source)];
}

/** The arguments of `cd` that are no code, each with the stack that it leads to. */
const moves = new Map<string, (job: Job) => Workspace[]>([
	['', () => []],
	['/', () => []],
	['..', popped],
	['-', job => job.previous ?? job.workspaces],
]);

export function jobRows({console: {jobs}}: Session): JobRow[] {
	return jobs.list().map(job => ({
		id: job.id, workspace: job.workspaces.at(-1)?.label ?? 'main', isCurrent: job === jobs.current,
	}));
}

export function jobLines(rows: JobRow[]): Line[] {
	return rows.flatMap(({id, workspace, isCurrent}) =>
		plain(`${pointer(isCurrent)} #${id} ${id === 0 ? 'tdbg' : 'repl'} on ${workspace}`));
}

export const jobCommands = [
	define({
		...takesObject,
		names: ['repl', 'irb'],
		summary: 'Open a job, in which input is JavaScript whenever it can be, with OBJ as its workspace',
		details: 'So n and c are variables there. The commands of this group, ls, copy, edit, whereami, show_source, '
			+ 'show_doc, set, show and help still work, and "exit" closes the job.',
		async run({session}, {value}) {
			const workspace = value === undefined ? undefined : await workspaceOf(session, value);
			const {id} = session.console.jobs.open(workspace);
			return {id};
		},
		render: ({id}) => note(`Job ${id}: input is JavaScript. "exit" leaves it.`),
	}),
	define({
		...bare,
		names: ['jobs'],
		summary: 'List the jobs; "kill %N" closes one',
		run: ({session}) => jobRows(session),
		render: jobLines,
	}),
	define({
		...bare,
		names: ['fg'],
		usage: 'N',
		summary: 'Go to a job; 0 is the debugger\'s own prompt',
		grammar: rest => /^[%#]?(\d+)$/v.exec(rest)?.[1],
		run({session}, id) {
			session.console.jobs.bringForward(Number(id));
			return jobRows(session);
		},
		render: jobLines,
	}),
	define({
		...takesObject,
		names: ['cd'],
		usage: '[OBJ | .. | -]',
		summary: 'Go into an object: it becomes "this", and its properties are in scope',
		details: '".." goes back out, "-" to the workspace before, and "cd" alone or "cd /" to the frame itself.',
		grammar: (rest, isJavaScript) => moves.has(rest) ? rest : code(rest, isJavaScript),
		async run({session}, target) {
			const move = moves.get(target);
			return changeTo(session, move ? move(session.console.jobs.current) : await pushed(session, target));
		},
		render: workspaceLines,
	}),
	define({
		...takesObject,
		names: ['chws', 'cws'],
		summary: 'Put OBJ in the place of the current workspace; alone, go back to the frame',
		async run({session}, {value}) {
			const below = session.console.jobs.current.workspaces.slice(0, -1);
			return changeTo(session, value === undefined ? [] : [...below, await workspaceOf(session, value)]);
		},
		render: workspaceLines,
	}),
	define({
		...bare,
		names: ['cwws', 'pwws'],
		summary: 'Show the current workspace',
		run: async ({session}) => currentWorkspace(session),
		render: workspaceLines,
	}),
	define({
		...takesObject,
		names: ['pushws'],
		summary: 'Push OBJ on the stack of workspaces; alone, swap the top two',
		async run({session}, {value}) {
			const {current} = session.console.jobs;
			return changeTo(session, value === undefined ? swapped(current) : await pushed(session, value));
		},
		render: workspaceLines,
	}),
	define({
		...bare,
		names: ['popws'],
		summary: 'Leave the current workspace for the one below it',
		run: async ({session}) => changeTo(session, popped(session.console.jobs.current)),
		render: workspaceLines,
	}),
	define({
		...bare,
		names: ['workspaces'],
		summary: 'List the stack of workspaces',
		run: ({session}) => ['main', ...session.console.jobs.current.workspaces.map(({label}) => label)],
		render: labels =>
			labels.flatMap((label, index) => plain(`${pointer(index === labels.length - 1)} ${index} ${label}`)),
	}),
];
