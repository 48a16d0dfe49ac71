import {foldFrames, placeText, type Frame} from '../../session/model.js';
import {packageName} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import {
	define, printLines, type Command, type Context,
} from '../command.js';
import {
	compiled, count, filtered, optional,
} from '../grammar.js';

async function frameLine({session, setup}: Context, index: number): Promise<string> {
	const {frames, selected} = session.stop;
	const {name, location, async, library} = frames[index]!;
	const parameters = await session.view.argumentsOf(index);
	const isShort = setup.settings.get('callstyle') === 'short';
	const call = name === '<main>' || async || library ? name : `${name}(${parameters.map(parameter => isShort ? parameter.name : `${parameter.name}=${parameter.text}`).join(', ')})`;
	return `${index === selected ? '-->' : '   '} #${index} ${call} at ${placeText(location)}${async ? ' (async)' : ''}`;
}

async function select(context: Context, index: number): Promise<void> {
	const {session, listing, print, showSource} = context;
	if (index !== session.stop.selected) {
		session.selectFrame(index);
	}

	print(await frameLine(context, index), 'heading');
	printLines(context, await listing.unasked(showSource !== undefined));
}

function moving(name: string, direction: 1 | -1, summary: string): Command {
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
			const {frames, selected} = context.session.stop;
			const ahead = [...frames.keys()].filter(index => Math.sign(index - selected) === direction && (!frames[index]!.library || frames[selected]!.library || index === 0));
			const target = (direction > 0 ? ahead : ahead.toReversed()).slice(0, times).at(-1);
			if (target === undefined) {
				throw new UserError(`Already at the ${direction > 0 ? 'outermost' : 'innermost'} frame.`);
			}

			await select(context, target);
		},
	});
}

const frameNumber = optional(rest => /^-?\d+$/v.test(rest) ? Number(rest) : undefined);

const backtrace = filtered(optional(count));

export const stackCommands = [
	define({
		names: ['w[here]', 'bt', 'backtrace'],
		group: 'Stack',
		usage: '[N] [/re/]',
		summary: 'Show the stack: its first N frames, or those that match',
		details: 'A run of library frames folds into one line. "where /./" shows them all.',
		needsProgram: true,
		grammar: backtrace,
		async run(context, {subject: {value: limit}, pattern}) {
			const {stop} = context.session;
			const filter = pattern && compiled(pattern);
			const matches = filter && ((frame: Frame): boolean => filter.test(`${frame.name} at ${placeText(frame.location)}`));
			const runs = matches ? [...stop.frames.keys()].filter(index => matches(stop.frames[index]!)).map(first => ({first, length: 1})) : foldFrames(stop);
			const shown = runs.slice(0, limit ?? context.setup.settings.get('backtrace-limit'));
			const lines = await Promise.all(shown.map(async ({first, length}) => length === 1
				? frameLine(context, first)
				: `    ... ${length} library frames (#${first}-#${first + length - 1}) in ${packageName(stop.frames[first]!.location.file)}`));
			for (const line of lines) {
				context.print(line, line.startsWith('-->') ? 'current' : 'plain');
			}

			const rest = runs.slice(shown.length).reduce((sum, {length}) => sum + length, 0);
			if (rest > 0 || runs.length === 0) {
				context.print(rest > 0 ? `    ... ${plural(rest, 'more frame')}, of ${stop.frames.length}` : 'No frame matches.', 'note');
			}
		},
	}),
	moving('u[p]', 1, 'Select the caller of the selected frame'),
	moving('d[own]', -1, 'Select the frame that the selected one called'),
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
			const index = value === undefined ? selected : (value < 0 ? frames.length + value : value);
			if (!frames[index]) {
				throw new UserError(`No frame ${value}. The stack has ${plural(frames.length, 'frame')}, from 0.`);
			}

			await select(context, index);
		},
	}),
];
