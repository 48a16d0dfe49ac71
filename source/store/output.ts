// Turns what the program writes into lines. Colours are kept, the controls that redraw its last lines are obeyed,
// and every other control is spelled out.
import {
	applySgr, plainSgr, sgrText, type Sgr,
} from '../support/sgr.js';
import {printable} from '../support/text.js';

/** Text in one style. `sgr` holds the parameters that select it. */
export type Piece = {text: string; sgr: string};

/** The line that the program has not finished. */
export type Tail = {
	pieces: Piece[];
	style: Sgr;
	/** The start of a sequence whose end is yet to come. */
	pending: string;
	/** After a carriage return: the next text replaces the line. */
	rewound: boolean;
	/** How many characters did not fit. */
	lost: number;
	/** How many lines the program has just gone up. They go only if it then erases. */
	above: number;
};

export const emptyTail: Tail = {
	pieces: [], style: plainSgr, pending: '', rewound: false, lost: 0, above: 0,
};

const longestLine = 4000;

/* eslint-disable no-control-regex -- this file reads control sequences */
const token = /\u001B\[[\d;:?]{0,60}[@-~]|[\n\r\u0008]|[^\n\r\u0008\u001B]+|\u001B/gv;
const unfinished = /\u001B(?:\[[\d;:?]{0,60})?$/v;
const ignored = /^\u001B\[(?:\?\d+[hl]|\d*[CDGK]|0?J)$/v;
const rewinds = /^(?:\r|\u001B\[[01]?G)$/v;
const moves = /^\u001B\[\d{0,3}[ABF]$/v;
const erases = /^\u001B\[(?:2K|0?[JK])$/v;
/* eslint-enable no-control-regex */

/** How many lines a move of the cursor goes up. */
function rise(move: string): number {
	const count = Number(move.slice(2, -1)) || 1;
	return move.endsWith('B') ? -count : count;
}

function withoutLastCharacter(pieces: Piece[]): Piece[] {
	const last = pieces.at(-1);
	const shorter = last?.text.slice(0, -1);
	return shorter ? pieces.with(-1, {...last!, text: shorter}) : pieces.slice(0, -1);
}

/** Adds text to the tail, which must be a copy: it is changed in place. */
function write(tail: Tail, text: string): void {
	tail.above = 0;
	if (tail.rewound) {
		Object.assign(tail, {pieces: [], rewound: false, lost: 0});
	}

	const room = Math.max(0, longestLine - tail.pieces.reduce((sum, piece) => sum + piece.text.length, 0));
	const sgr = sgrText(tail.style);
	const last = tail.pieces.at(-1);
	const kept = printable(text.slice(0, room));
	tail.lost += Math.max(0, text.length - room);
	if (kept && last?.sgr === sgr) {
		tail.pieces = tail.pieces.with(-1, {text: last.text + kept, sgr});
	} else if (kept) {
		tail.pieces = [...tail.pieces, {text: kept, sgr}];
	}
}

/** The tail's line as it stands. */
export function piecesOf({pieces, lost}: Tail): Piece[] {
	return lost > 0 ? [...pieces, {text: `... ${lost.toLocaleString('en')} more characters`, sgr: '2'}] : pieces;
}

/** Gives the lines that a chunk of output finishes. `retracted` is how many earlier lines the chunk has erased. */
export function appendOutput(before: Tail, chunk: string): {lines: Piece[][]; tail: Tail; retracted: number} {
	const text = before.pending + chunk;
	const tail = {...before, pending: unfinished.exec(text.slice(-70))?.[0] ?? ''};
	const lines: Piece[][] = [];
	let retracted = 0;
	for (const [part] of text.slice(0, text.length - tail.pending.length).matchAll(token)) {
		if (part === '\n') {
			lines.push(piecesOf(tail));
			Object.assign(tail, {
				pieces: [], rewound: false, lost: 0, above: 0,
			});
		} else if (part === '\b') {
			tail.pieces = withoutLastCharacter(tail.pieces);
		} else if (rewinds.test(part)) {
			tail.rewound = true;
		} else if (moves.test(part)) {
			tail.above = Math.max(0, tail.above + rise(part));
		} else if (erases.test(part) && (tail.rewound || tail.above > 0 || part.endsWith('2K'))) {
			const erasedHere = lines.splice(Math.max(0, lines.length - tail.above));
			retracted += tail.above - erasedHere.length;
			Object.assign(tail, {pieces: [], lost: 0, above: 0});
		} else if (part.startsWith('\u001B[') && part.endsWith('m')) {
			tail.style = applySgr(tail.style, part.slice(2, -1));
		} else if (!ignored.test(part)) {
			write(tail, part);
		}
	}

	return {lines, tail, retracted};
}
