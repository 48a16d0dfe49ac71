import {isAlive, placeText, selectedFrame} from '../../session/model.js';
import {shortPath} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {
	define, printLines, type Context, type Grammar, type Line,
} from '../command.js';
import {evaluate} from '../evaluation.js';
import {
	location, nothing, operand, optionalLocation,
} from '../grammar.js';
import {
	findFunction, resolveLocation, resolveView, withDefinition, type Found,
} from '../places.js';

type Lister = (context: Context) => Promise<Line[]>;

const extent: Grammar<Lister> = (rest, isJavaScript) => {
	if (rest === '' || rest === '-' || rest === '=') {
		return async ({listing}) => rest === '' ? listing.forward() : (rest === '-' ? listing.backward() : listing.around());
	}

	const [, start = rest, last] = /^(.*\d)\s*[\-,]\s*(\d+)$/sv.exec(rest) ?? [];
	const place = location(start, isJavaScript);
	return place && (async context => {
		const {file, line} = await resolveView(context, place);
		return last ? context.listing.range({file, first: line, last: Number(last)}) : context.listing.around({file, line});
	});
};

/** FN is a LOCATION's kind of name, which needs no running program, or any expression that gives a function. */
export async function functionOf(context: Context, text: string): Promise<Found> {
	const {file, name} = location(text, false) ?? {};
	if (name !== undefined) {
		return findFunction(context, name, file && context.session.sources.named(file));
	}

	const value = await evaluate(context, text);
	const live = await value.asFunction();
	if (!live) {
		throw new UserError(`${text} is no function.`);
	}

	return withDefinition(context, live);
}

export function signatureOf({definition, live}: Found): string {
	return definition?.signature ?? /^.*?(?=\s*(?:\{|=>|$))/sv.exec(live!.source)![0];
}

const isEvaluated = ({file}: {file: string}): boolean => file.startsWith('<');

function printOrigin({print}: Context, {definition, live}: Found): void {
	const place = definition ? {file: definition.file, line: definition.start.line} : live!.location;
	print(place ? `From ${isEvaluated(place) ? 'the console, or other evaluated code' : placeText(place)}` : 'Native code', 'heading');
}

export const sourceCommands = [
	define({
		names: ['l[ist]'],
		group: 'Source',
		usage: '[- | = | A-B | LOCATION]',
		summary: 'List source: the next lines, the previous (-), or those around the current line (=)',
		completes: 'location',
		needsProgram: false,
		repeats: 'bare',
		grammar: extent,
		async run(context, list) {
			printLines(context, await list(context));
		},
	}),
	define({
		names: ['whereami', '@'],
		group: 'Source',
		usage: '',
		summary: 'Show the current line, and those around it',
		needsProgram: true,
		inJobs: true,
		grammar: nothing,
		async run(context) {
			const {name, location: place} = selectedFrame(context.session.stop);
			context.print(`From ${placeText(place)} in ${name}`, 'heading');
			printLines(context, await context.listing.around());
			await context.showSource?.(place);
		},
	}),
	define({
		names: ['show_source', '$'],
		group: 'Source',
		usage: 'FN',
		summary: 'Show the source of a function or a class',
		details: 'FN is an expression, or a name as for "break", such as Cart.total.',
		completes: 'code',
		needsProgram: false,
		inJobs: true,
		grammar: operand,
		async run(context, text) {
			const found = await functionOf(context, text);
			const {definition, live} = found;
			printOrigin(context, found);
			if (definition && !isEvaluated(definition)) {
				printLines(context, await context.listing.range({file: definition.file, first: definition.start.line, last: definition.end.line}));
			} else {
				context.print(live!.source, 'code');
			}
		},
	}),
	define({
		names: ['show_doc'],
		group: 'Source',
		usage: 'FN',
		summary: 'Show the signature of a function or a class, and the comment above it',
		completes: 'code',
		needsProgram: false,
		inJobs: true,
		grammar: operand,
		async run(context, text) {
			const found = await functionOf(context, text);
			const doc = found.definition?.doc;
			printOrigin(context, found);
			context.print(signatureOf(found), 'code');
			context.print(doc ? doc.replaceAll(/^(?=.)/gmv, '  ') : 'It has no doc comment.', doc ? 'plain' : 'note');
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
			const place = await (value ? resolveView(context, value) : resolveLocation(context));
			if (await context.edit(place)) {
				context.print(`${shortPath(place.file)} has changed. "${context.session.program.isRepl ? 'load' : 'restart'}" runs the new text.`, 'note');
			}
		},
	}),
	define({
		names: ['reload'],
		group: 'Source',
		usage: '',
		summary: 'Show the files as they now are on disk',
		details: 'tdbg otherwise shows the text that the selected frame runs. The program is not changed: V8 cannot edit running code.',
		needsProgram: false,
		grammar: nothing,
		async run({session, print}) {
			const files = await session.reload();
			const warning = isAlive(session.state) ? ' The program runs the old text, whose lines may differ, until "restart".' : '';
			print(files.length > 0 ? `Reloaded ${files.map(file => shortPath(file)).join(', ')}.${warning}` : 'No file has changed.', 'note');
		},
	}),
];
