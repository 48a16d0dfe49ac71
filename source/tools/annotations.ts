// Writes what `tdbg xmp` found into source as comments, in place of those of an earlier run.
//
// A note goes at the end of a line: `// =>` for values, and `// ~>` for a crash. Output goes last, on `// >>` lines.
import type {File, Node} from '@babel/types';
import {SourceText, type Position} from '../sources/text.js';
import {walk} from '../sources/babel-tree.js';
import {cached} from '../support/async.js';

/** The values of the statement that starts at a position, in the order that it gave them. */
export type StatementValues = Position & {texts: string[]};

export type Crash = {line: number; error: string};

export type Findings = {
	/** In the order that the statements have in the code that ran, which may be compiled. */
	values: StatementValues[];
	crash?: Crash;
	output: string;
};

type Statement = {start: Position; lastLine: number};

/** The types of node in which the end of a line is no place for a comment. */
const unbreakable = new Set(['TemplateLiteral', 'StringLiteral', 'CommentBlock', 'JSXElement', 'JSXFragment']);
const oldNote = /(?:^|\s+)\/\/ (?:=>|~>)(?: .*)?$/v;
const oldOutput = /^\/\/ >>(?: |$)/v;
const lineEnds = /[\n\r\u2028\u2029]/gv;

function hasValue({type}: Node, parent: Node | undefined): boolean {
	if (type === 'VariableDeclaration') {
		// The variable of a loop gets no note.
		return !parent?.type.startsWith('For');
	}

	return type === 'ExpressionStatement';
}

/** The statements that can have values, and the lines that cannot take a comment. */
function survey(tree: File): {statements: Statement[]; closedLines: Set<number>} {
	const statements: Statement[] = [];
	const closedLines = new Set<number>();
	walk(tree, (node, outers) => {
		if (hasValue(node, outers.at(-1))) {
			statements.push({start: node.loc!.start, lastLine: node.loc!.end.line});
		}

		if (unbreakable.has(node.type)) {
			for (let {line} = node.loc!.start; line < node.loc!.end.line; line++) {
				closedLines.add(line);
			}
		}
	});
	return {statements, closedLines};
}

/** A compiler's statement may start a little off the source's, so the nearest on the line is taken. */
function statementNear({line, column}: Position, statements: Statement[]): Statement | undefined {
	const distanceOf = ({start}: Statement): number => Math.abs(start.column - column);
	const onLine = statements.filter(({start}) => start.line === line);
	return onLine.toSorted((a, b) => distanceOf(a) - distanceOf(b))[0];
}

function notesByLine(statements: Statement[], {values, crash}: Findings): Map<number, string[]> {
	// Code that a compiler adds comes before the user's statement, at the same position. So the last values win.
	const textsByStatement = new Map(values.map(found => [statementNear(found, statements), found.texts]));
	const notes = new Map<number, string[]>();
	const add = (line: number, note: string): void => {
		cached(notes, line, () => []).push(note);
	};

	for (const statement of statements) {
		const texts = textsByStatement.get(statement);
		if (texts) {
			add(statement.lastLine, `// => ${texts.join(', ')}`);
		}
	}

	if (crash) {
		add(crash.line, `// ~> ${crash.error}`);
	}

	return notes;
}

/** By line, the column at which a `//` comment starts. Only the parser can tell one from text in a string. */
function commentColumnsOf(tree: File): Map<number, number> {
	const comments = tree.comments?.filter(({type}) => type === 'CommentLine') ?? [];
	return new Map(comments.map(({loc}) => [loc!.start.line, loc!.start.column]));
}

/** A line with these notes, in place of any from an earlier run. The user's own comment stays. */
function withNotes(text: string, notes: string[], commentColumn = text.length): string {
	const own = text.slice(0, commentColumn) + text.slice(commentColumn).replace(oldNote, '');
	if (own === text && notes.length === 0) {
		return text;
	}

	// A line end in a value would end the comment.
	return [own.trimEnd(), ...notes].join(' ').replaceAll(lineEnds, ' ');
}

function outputLines(output: string): string[] {
	return output ? new SourceText(output).lines.map(text => `// >> ${text}`.trimEnd()) : [];
}

export function annotate(code: string, tree: File, findings: Findings): string {
	const {statements, closedLines} = survey(tree);
	const notes = notesByLine(statements, findings);
	const commentColumns = commentColumnsOf(tree);
	const lines = new SourceText(code).lines.map((text, index) => {
		const line = index + 1;
		const added = closedLines.has(line) ? undefined : notes.get(line);
		return withNotes(text, added ?? [], commentColumns.get(line));
	});

	const isOldOutput = (text: string, line: number): boolean => commentColumns.get(line) === 0 && oldOutput.test(text);
	const lastKept = lines.findLastIndex((text, index) => !isOldOutput(text, index + 1));
	const all = [...lines.slice(0, lastKept + 1), ...outputLines(findings.output)];
	const lineEnd = code.includes('\r\n') ? '\r\n' : '\n';
	return all.map(text => text + lineEnd).join('');
}
