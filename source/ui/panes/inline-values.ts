// Chooses the values that stand beside the lines of the source. It goes by the text of the lines, without a parser.
import {selectedFrame, type Scope, type Variable} from '../../session/model.js';
import type {State} from '../../store/state.js';

/** The names that a line of code uses, and those of them that it declares. */
type LineNames = {used: Set<string>; declared: Set<string>};

const farthestBack = 200;
const longestLine = 500;

const blockCommentLine = /^\s*\/?\*/v;
const stringsAndComments = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\/\/.*/gv;
/** A name that follows no `#` and no single dot. Three dots are a spread. */
const variableNames = /(?<![\w$\u00AA-\uFFDC#]|(?:^|[^.])\.)[a-zA-Z$_\u00AA-\uFFDC][\w$\u00AA-\uFFDC]*/gv;
/** What `let`, `const` or `catch` declares, or the parameters of an arrow. */
const declarations = /\b(?:let|const|catch)\b.*?(?:=|\b(?:of|in)\b|$)|(?:[\w$]+|\([^\(\)]*\)) *=>/gv;

/** The code of a template's `${…}` parts. */
function codeInTemplate(template: string): string {
	return template.match(/\$\{[^\}]*/gv)?.join(' ').replaceAll('${', ' ') ?? '';
}

/** The names that code reads or writes, leaving out properties, strings and comments. */
function namesIn(text: string): Set<string> {
	if (text.length > longestLine || blockCommentLine.test(text)) {
		return new Set();
	}

	const code = text.replaceAll(stringsAndComments, '').replaceAll(/`[^`]*`/gv, template => codeInTemplate(template));
	return new Set(code.match(variableNames));
}

function namesOn(line: string): LineNames {
	const declaring = line.length > longestLine ? undefined : line.match(declarations);
	return {used: namesIn(line), declared: namesIn(declaring?.join(' ') ?? '')};
}

/** The indexes of the lines that a variable's value stands beside. The last of `lines` is the current one. */
function linesFor({name}: Variable, isInnermost: boolean, lines: LineNames[]): number[] {
	const first = lines.findIndex(({used}) => used.has(name));
	const last = lines.findLastIndex(({used}) => used.has(name));
	if (first === -1) {
		return [];
	}

	// A name that is declared again has two meanings. Only the current line is sure to have the one in scope.
	const afterOwnDeclaration = isInnermost ? first + 1 : 0;
	const isAmbiguous = lines.slice(afterOwnDeclaration).some(({declared}) => declared.has(name));
	if (isAmbiguous) {
		return last === lines.length - 1 ? [last] : [];
	}

	return first === last ? [first] : [first, last];
}

const isWorthShowing = ({name, kind}: Variable): boolean =>
	name !== 'this' && kind !== 'function' && kind !== 'unavailable';

/** The values to show beside each line that has run: each at its first use in the function, and at its latest. */
export function inlineValues({stop, text, run}: State, scopes: Scope[]): Map<number, Variable[]> {
	const values = new Map<number, Variable[]>();
	const frame = stop && run.kind === 'stopped' ? selectedFrame(stop) : undefined;
	if (!frame || frame.location.file !== text?.file) {
		return values;
	}

	const {line} = frame.location;
	const firstLine = Math.max(1, line - farthestBack, Math.min(line, frame.firstLine ?? line));
	const lines = text.lines.slice(firstLine - 1, line).map(code => namesOn(code));
	for (const scope of scopes) {
		for (const variable of scope.variables.filter(candidate => isWorthShowing(candidate))) {
			for (const index of linesFor(variable, scope === scopes[0], lines)) {
				const earlier = values.get(firstLine + index) ?? [];
				values.set(firstLine + index, [...earlier, variable]);
			}
		}
	}

	return values;
}
