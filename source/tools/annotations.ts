// Writes values into source as comments, in place of those of an earlier run.
import type {File} from '@babel/types';
import {SourceText, type Position} from '../sources/text.js';
import {walk} from '../sources/tree.js';

export type Findings = {
	/** The values of the statement that starts at a place, in order. The statements are in the order of the code that ran. */
	values: Array<Position & {texts: string[]}>;
	crash?: {line: number; error: string};
	output: string;
};

/** A line end inside one of these is no place for a comment. */
const unbroken = /^(?:TemplateLiteral|StringLiteral|CommentBlock|JSXElement|JSXFragment)$/v;
const oldNote = /(?:^|\s+)\/\/ (?:=>|~>)(?: .*)?$/v;

function survey(tree: File): {statements: Array<{start: Position; end: number}>; blocked: Set<number>} {
	const statements: Array<{start: Position; end: number}> = [];
	const blocked = new Set<number>();
	walk(tree, ({type, loc}, outers) => {
		if ((type === 'ExpressionStatement' || type === 'VariableDeclaration') && !(type === 'VariableDeclaration' && outers.at(-1)!.type.startsWith('For'))) {
			statements.push({start: loc!.start, end: loc!.end.line});
		}

		for (let line = loc?.start.line ?? 0; unbroken.test(type) && line < loc!.end.line; line++) {
			blocked.add(line);
		}
	});
	return {statements, blocked};
}

/** For each line, what goes after it. A compiler's statement may start a little off the source's, and its own code comes first, at the same place. */
function notesByLine(statements: ReturnType<typeof survey>['statements'], {values, crash}: Findings): Map<number, string[]> {
	const notes = new Map<number, string[]>();
	const byStatement = new Map(values.map(({line, column, texts}) => {
		const [nearest] = statements.filter(({start}) => start.line === line).toSorted((a, b) => Math.abs(a.start.column - column) - Math.abs(b.start.column - column));
		return [nearest, texts];
	}));
	for (const statement of statements.filter(candidate => byStatement.has(candidate))) {
		notes.set(statement.end, [...notes.get(statement.end) ?? [], `// => ${byStatement.get(statement)!.join(', ')}`]);
	}

	return crash ? notes.set(crash.line, [...notes.get(crash.line) ?? [], `// ~> ${crash.error}`]) : notes;
}

export function annotate(code: string, tree: File, findings: Findings): string {
	const {statements, blocked} = survey(tree);
	const notes = notesByLine(statements, findings);
	const comments = new Map(tree.comments?.filter(({type}) => type === 'CommentLine').map(({loc}) => [loc!.start.line, loc!.start.column]));
	const lines = new SourceText(code).lines.map((text, index) => {
		const own = text.slice(0, comments.get(index + 1)) + text.slice(comments.get(index + 1) ?? text.length).replace(oldNote, '');
		const added = blocked.has(index + 1) ? [] : notes.get(index + 1) ?? [];
		return own === text && added.length === 0 ? text : [own.trimEnd(), ...added].join(' ').replaceAll(/[\n\r\u2028\u2029]/gv, ' ');
	});
	const kept = lines.slice(0, lines.findLastIndex((text, index) => !(comments.get(index + 1) === 0 && /^\/\/ >>(?: |$)/v.test(text))) + 1);
	const printed = findings.output ? new SourceText(findings.output).lines.map(text => `// >> ${text}`.trimEnd()) : [];
	return [...kept, ...printed].map(text => text + (code.includes('\r\n') ? '\r\n' : '\n')).join('');
}
