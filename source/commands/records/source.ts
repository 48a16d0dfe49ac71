// Commands that show and edit source.
import {
	isAlive, placeText, selectedFrame, type Place,
} from '../../session/model.js';
import {shortPath} from '../../sources/paths.js';
import {
	define, failingAfter, FollowedUp, type Answer,
} from '../command.js';
import {
	location, nothing, operand, optionalLocation, type Grammar, type LocationText,
} from '../grammar.js';
import {
	heading, note, plain, styled, type Line,
} from '../lines.js';
import {excerptLines, type Excerpt} from '../listing.js';
import {
	functionOf, placeOf, resolveLocation, resolveView, signatureOf,
} from '../places.js';

/** What `list` is asked for. With `last`, the lines from the place to that one. */
type Extent = {kind: 'next' | 'previous' | 'current'} | {kind: 'place'; place: LocationText; last?: number};

type Whereabouts = {function: string; file: string; line: number; excerpt?: Excerpt};

/** Native code has no `place`. A function that has no file to list has its `source`, as V8 gives it. */
type FunctionSource = {place?: Place; excerpt?: Excerpt; source?: string};

const directions = new Map<string, 'next' | 'previous' | 'current'>([
	['', 'next'],
	['-', 'previous'],
	['=', 'current'],
]);

const extent: Grammar<Extent> = (rest, isJavaScript) => {
	const direction = directions.get(rest);
	if (direction) {
		return {kind: direction};
	}

	const [, start = rest, last] = /^(.*\d)\s*[\-,]\s*(\d+)$/sv.exec(rest) ?? [];
	const place = location(start, isJavaScript);
	return place && {kind: 'place', place, last: last ? Number(last) : undefined};
};

const isEvaluated = ({file}: {file: string}): boolean => file.startsWith('<');

function originLines(place: Place | undefined): Line[] {
	if (!place) {
		return heading('Native code');
	}

	return heading(`From ${isEvaluated(place) ? 'the console, or other evaluated code' : placeText(place)}`);
}

const takesFunction = {
	group: 'Source', usage: 'FN', completes: 'code', needsProgram: false, inJobs: true, grammar: operand,
} as const;

export const sourceCommands = [
	define({
		names: ['l[ist]'],
		group: 'Source',
		usage: '[- | = | A-B | LOCATION]',
		summary: 'List source: the next lines, the previous (-), or those around the current line (=)',
		completes: 'location',
		needsProgram: false,
		grammar: extent,
		repeats: ({kind}) => kind === 'previous' ? 'whole' : 'bare',
		async run(context, asked): Promise<Excerpt> {
			const {listing} = context;
			if (asked.kind === 'place') {
				const {file, line} = await resolveView(context, asked.place);
				const {last} = asked;
				return last === undefined ? listing.around({file, line}) : listing.range({file, first: line, last});
			}

			if (asked.kind === 'current') {
				return listing.around();
			}

			return asked.kind === 'next' ? listing.forward() : listing.backward();
		},
		render: excerptLines,
	}),
	define({
		names: ['whereami', '@'],
		group: 'Source',
		usage: '',
		summary: 'Show the current line, and those around it',
		needsProgram: true,
		inJobs: true,
		grammar: nothing,
		async run({session, listing, showSource}): Promise<Answer<Whereabouts>> {
			const {name, location: place} = selectedFrame(session.stop);
			const here = {function: name, file: place.file, line: place.line};
			try {
				const excerpt = await listing.around();
				return new FollowedUp({...here, excerpt}, async () => showSource?.(place));
			} catch (error) {
				return failingAfter(here, error);
			}
		},
		render(here) {
			const title = heading(`From ${placeText(here)} in ${here.function}`);
			return here.excerpt ? [...title, ...excerptLines(here.excerpt)] : title;
		},
	}),
	define({
		...takesFunction,
		names: ['show_source', '$'],
		summary: 'Show the source of a function or a class',
		details: 'FN is an expression, or a name as for "break", such as Cart.total.',
		async run({session, listing}, text): Promise<Answer<FunctionSource>> {
			const found = await functionOf(session, text);
			const {definition, live} = found;
			const place = placeOf(found);
			try {
				if (!definition || isEvaluated(definition)) {
					return {place, source: live!.source};
				}

				const {file, start, end} = definition;
				return {place, excerpt: await listing.range({file, first: start.line, last: end.line})};
			} catch (error) {
				return failingAfter({place}, error);
			}
		},
		render({place, excerpt, source}) {
			if (excerpt) {
				return [...originLines(place), ...excerptLines(excerpt)];
			}

			return source === undefined ? originLines(place) : [...originLines(place), ...styled('code', source)];
		},
	}),
	define({
		...takesFunction,
		names: ['show_doc'],
		summary: 'Show the signature of a function or a class, and the comment above it',
		async run({session}, text) {
			const found = await functionOf(session, text);
			return {place: placeOf(found), signature: signatureOf(found), doc: found.definition?.doc};
		},
		render({place, signature, doc}) {
			const comment = doc ? plain(doc.replaceAll(/^(?=.)/gmv, '  ')) : note('It has no doc comment.');
			return [...originLines(place), ...styled('code', signature), ...comment];
		},
	}),
	define({
		names: ['ed[it]'],
		group: 'Source',
		usage: '[LOCATION]',
		summary: 'Open $VISUAL or $EDITOR at the current line, or at a location',
		completes: 'location',
		needsProgram: false,
		inJobs: true,
		grammar: optionalLocation,
		async run(context, {value}) {
			const place = value ? await resolveView(context, value) : await resolveLocation(context);
			const hasChanged = await context.edit(place);
			return {file: place.file, hasChanged, isRepl: context.session.program.isRepl};
		},
		render({file, hasChanged, isRepl}) {
			const command = isRepl ? 'load' : 'restart';
			return hasChanged ? note(`${shortPath(file)} has changed. "${command}" runs the new text.`) : [];
		},
	}),
	define({
		names: ['reload'],
		group: 'Source',
		usage: '',
		summary: 'Show the files as they now are on disk',
		details: 'tdbg otherwise shows the text that the selected frame runs. '
			+ 'The program is not changed: V8 cannot edit running code.',
		needsProgram: false,
		grammar: nothing,
		async run({session}) {
			const files = await session.reload();
			return {files, runsOldText: isAlive(session.state)};
		},
		render({files, runsOldText}) {
			if (files.length === 0) {
				return note('No file has changed.');
			}

			const names = files.map(file => shortPath(file)).join(', ');
			const warning = ' The program runs the old text, whose lines may differ, until "restart".';
			return note(`Reloaded ${names}.${runsOldText ? warning : ''}`);
		},
	}),
];
