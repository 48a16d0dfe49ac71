// Commands that show the stack, and select a frame of it.
import type {Session} from '../../session/api.js';
import {
	foldFrames, placeText, type Frame, type FrameRun, type NamedText, type Stop,
} from '../../session/model.js';
import {packageName} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import {
	define, FollowedUp, type Command, type Context,
} from '../command.js';
import {
	compiled, count, filtered, optional,
} from '../grammar.js';
import {
	heading, note, plain, pointer, styled, type Line,
} from '../lines.js';
import {unaskedLines} from '../listing.js';
import {resultOf, type Layout} from '../outcome.js';

type StackRow = {
	index: number;
	function: string;
	file: string;
	line: number;
	isSelected: boolean;
	isAsync: boolean;
	/** Absent for the top level, an async caller and a library's frame. */
	parameters?: NamedText[];
	/** Present if the row stands for a run of library frames: how many, from this one on. */
	folded?: number;
};

/** `more` frames would have been shown but for the limit. The stack has `depth` in all. */
type Stack = {frames: StackRow[]; more: number; depth: number};

function bareRow({frames, selected}: Stop, index: number): StackRow {
	const {name, location: {file, line}, async} = frames[index]!;
	return {
		index, function: name, file, line, isSelected: index === selected, isAsync: async,
	};
}

async function rowOf(session: Session, {first, length}: FrameRun): Promise<StackRow> {
	const {stop} = session;
	const row = bareRow(stop, first);
	if (length > 1) {
		return {...row, folded: length};
	}

	const {name, async, library} = stop.frames[first]!;
	const parameters = await session.view.argumentsOf(first);
	return name === '<main>' || async || library ? row : {...row, parameters};
}

function frameText(row: StackRow, {settings}: Layout): string {
	const isShort = settings.get('callstyle') === 'short';
	const parameters = row.parameters?.map(({name, text}) => isShort ? name : `${name}=${text}`);
	const call = parameters ? `${row.function}(${parameters.join(', ')})` : row.function;
	return `${pointer(row.isSelected)} #${row.index} ${call} at ${placeText(row)}${row.isAsync ? ' (async)' : ''}`;
}

function rowLines(row: StackRow, layout: Layout): Line[] {
	const {index, file, folded, isSelected} = row;
	if (folded) {
		return plain(`    ... ${folded} library frames (#${index}-#${index + folded - 1}) in ${packageName(file)}`);
	}

	return styled(isSelected ? 'current' : 'plain', frameText(row, layout));
}

function stackLines({frames, more, depth}: Stack, layout: Layout): Line[] {
	if (frames.length === 0) {
		return note('No frame matches.');
	}

	const lines = frames.flatMap(row => rowLines(row, layout));
	return more > 0 ? [...lines, ...note(`    ... ${plural(more, 'more frame')}, of ${depth}`)] : lines;
}

/** Each frame that matches, as a run of its own. */
function matchingFrames({frames}: Stop, filter: RegExp): FrameRun[] {
	const matches = ({name, location}: Frame): boolean => filter.test(`${name} at ${placeText(location)}`);
	return [...frames.keys()].filter(index => matches(frames[index]!)).map(first => ({first, length: 1}));
}

/** Selects a frame, and then lists its source if `autolist` says so. */
async function select({session, listing, showSource}: Context, index: number): Promise<FollowedUp<StackRow>> {
	if (index !== session.stop.selected) {
		session.selectFrame(index);
	}

	const row = await rowOf(session, {first: index, length: 1});
	return new FollowedUp(row, async () => {
		const excerpt = await listing.unaskedExcerpt(showSource !== undefined);
		return excerpt && resultOf(excerpt, unaskedLines);
	});
}

const selectedLines = (row: StackRow, layout: Layout): Line[] => heading(frameText(row, layout));

/** The frames that `up` or `down` would come to in turn. */
function framesAhead({frames, selected}: Stop, direction: 'up' | 'down'): number[] {
	const startsInLibrary = frames[selected]!.library;
	const reachable = [...frames.keys()].filter(index => startsInLibrary || !frames[index]!.library || index === 0);
	return direction === 'up'
		? reachable.filter(index => index > selected)
		: reachable.filter(index => index < selected).toReversed();
}

function moving(name: string, direction: 'up' | 'down', summary: string): Command {
	return define({
		names: [name],
		group: 'Stack',
		usage: '[N]',
		summary,
		details: 'It passes over library frames, unless it starts in one. "frame" reaches any.',
		needsProgram: true,
		repeats: 'whole',
		grammar: count,
		async run(context, times) {
			const target = framesAhead(context.session.stop, direction).slice(0, times).at(-1);
			if (target === undefined) {
				throw new UserError(`Already at the ${direction === 'up' ? 'outermost' : 'innermost'} frame.`);
			}

			return select(context, target);
		},
		render: selectedLines,
	});
}

const limitAndPattern = filtered(optional(count));
const frameNumber = optional(rest => /^-?\d+$/v.test(rest) ? Number(rest) : undefined);

export const stackCommands = [
	define({
		names: ['w[here]', 'bt', 'backtrace'],
		group: 'Stack',
		usage: '[N] [/re/]',
		summary: 'Show the stack: its first N frames, or those that match',
		details: 'A run of library frames folds into one line. "where /./" shows them all.',
		needsProgram: true,
		grammar: limitAndPattern,
		async run({session, setup}, {subject, pattern}): Promise<Stack> {
			const {stop} = session;
			const limit = subject.value ?? setup.settings.get('backtrace-limit');
			const runs = pattern ? matchingFrames(stop, compiled(pattern)) : foldFrames(stop);
			const frames = await Promise.all(runs.slice(0, limit).map(async run => rowOf(session, run)));
			const more = runs.slice(limit).reduce((sum, {length}) => sum + length, 0);
			return {frames, more, depth: stop.frames.length};
		},
		render: stackLines,
	}),
	moving('u[p]', 'up', 'Select the caller of the selected frame'),
	moving('d[own]', 'down', 'Select the frame that the selected one called'),
	define({
		names: ['f[rame]'],
		group: 'Stack',
		usage: '[N]',
		summary: 'Select frame N, or show the selected one',
		details: 'Frame 0 is the innermost. A negative number counts from the outermost.',
		needsProgram: true,
		repeats: 'whole',
		grammar: frameNumber,
		async run(context, {value}) {
			const {frames, selected} = context.session.stop;
			const number = value ?? selected;
			const index = number < 0 ? frames.length + number : number;
			if (!frames[index]) {
				throw new UserError(`No frame ${number}. The stack has ${plural(frames.length, 'frame')}, from 0.`);
			}

			return select(context, index);
		},
		render: selectedLines,
	}),
];
