import {
	define, type Context, type Grammar, type Line,
} from '../command.js';
import {location} from '../grammar.js';

type Lister = (listing: Context['listing']) => Promise<Line[]>;

const extent: Grammar<Lister> = (rest, isJavaScript) => {
	if (rest === '' || rest === '-' || rest === '=') {
		return async listing => rest === '' ? listing.forward() : (rest === '-' ? listing.backward() : listing.around());
	}

	const [, start = rest, last] = /^(.*\d)\s*[\-,]\s*(\d+)$/sv.exec(rest) ?? [];
	const place = location(start, isJavaScript);
	return place && (async listing => {
		const {file, line} = listing.resolve(place);
		return last ? listing.range({file, first: line, last: Number(last)}) : listing.around({file, line});
	});
};

export const sourceCommands = [
	define({
		names: ['l[ist]'],
		group: 'Source',
		usage: '[- | = | A-B | LOCATION]',
		summary: 'List source: the next lines, the previous (-), or those around the current line (=)',
		needsProgram: false,
		repeats: 'bare',
		grammar: extent,
		async run({listing, print}, list) {
			for (const {text, style} of await list(listing)) {
				print(text, style);
			}
		},
	}),
];
