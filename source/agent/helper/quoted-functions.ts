// Some of V8's errors have a function's text in them, as "Class extends value () => {} is not a constructor" does. This
// gives such a message the text without its probes.
import {additionsIn, plainOffset, withoutAdditions} from './additions.js';
import {runningCodes} from './recorded-texts.js';

/** Of a text that is longer than `longestWhole`, V8 writes a head, this, and a tail. */
const omission = '...<omitted>...';
const longestWhole = 128;
const headLength = 111;
const tailLength = 2;

/** The probe that ends an arrow whose body is an expression. The arrow's own text then ends with it. */
const arrowEnding = ')}';

/** A string, a comment, or a bracket. */
const landmark = /(?<quote>["'`])(?:\\.|(?!\k<quote>)[^\\])*\k<quote>|\/\/[^\n]*|\/\*.*?\*\/|[\(\)\[\]\{\}]/gsv;

/** Gives the offsets in plain code of the brackets that leave none open, and of those that open one from there. */
function outermostBrackets(plain: string): number[] {
	const offsets: number[] = [];
	let depth = 0;
	for (const {0: text, index} of plain.matchAll(landmark)) {
		const step = Number('([{'.includes(text)) - Number(')]}'.includes(text));
		if (step !== 0 && (depth === 0 || depth + step === 0)) {
			offsets.push(index);
		}

		depth += step;
	}

	return offsets;
}

/** The plain text of the function that some running code begins with. */
function functionAtStartOf(running: string, hasExpressionBody: boolean): string | undefined {
	const plain = withoutAdditions(running);
	const brackets = outermostBrackets(plain);
	if (!hasExpressionBody) {
		const brace = brackets.find(offset => plain[offset] === '}');
		return brace === undefined ? undefined : plain.slice(0, brace + 1);
	}

	const additions = additionsIn(running);
	const isOutermost = (offset: number): boolean => brackets.filter(bracket => bracket < offset).length % 2 === 0;
	const end = additions
		.filter(span => running.slice(...span).includes(arrowEnding))
		.map(([start]) => plainOffset(additions, start))
		.find(offset => isOutermost(offset));
	return end === undefined ? undefined : plain.slice(0, end);
}

/** The function that V8 has cut to this head and tail, if only one place in the recorded code has that head. */
function functionWith(head: string, tail: string): string | undefined {
	const [code, otherCode] = runningCodes().filter(text => text.includes(head));
	const start = code?.indexOf(head) ?? -1;
	if (code === undefined || otherCode !== undefined || code.includes(head, start + 1)) {
		return undefined;
	}

	return functionAtStartOf(code.slice(start), tail === arrowEnding);
}

function shortened(text: string): string {
	return text.length > longestWhole ? text.slice(0, headLength) + omission + text.slice(-tailLength) : text;
}

export function withPlainFunction(message: string): string {
	const cut = message.indexOf(omission);
	if (cut < headLength) {
		return withoutAdditions(message);
	}

	const tailStart = cut + omission.length;
	const head = message.slice(cut - headLength, cut);
	const tail = message.slice(tailStart, tailStart + tailLength);
	const plain = functionWith(head, tail);
	if (plain === undefined && additionsIn(head).length === 0) {
		return message;
	}

	const quotation = plain === undefined ? withoutAdditions(head) + omission : shortened(plain);
	return message.slice(0, cut - headLength) + quotation + withoutAdditions(message.slice(tailStart + tailLength));
}
