import {selectedFrame, type Variable} from '../session/model.js';
import type {State} from './state.js';

const farthestBack = 200;
const longestLine = 500;

/** The names that a line of code reads or writes, leaving out properties, strings and comments. */
function namesOn(line: string): Set<string> {
	const code = line.length > longestLine || /^\s*\/?\*/v.test(line) ? '' : line.replaceAll(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\/\/.*/gv, '');
	const outsideTemplates = code.replaceAll(/`[^`]*`/gv, template => template.match(/\$\{[^\}]*/gv)?.join(' ').replaceAll('${', ' ') ?? '');
	return new Set(outsideTemplates.match(/(?<![\w$\u00AA-\uFFDC#]|(?:^|[^.])\.)[a-zA-Z$_\u00AA-\uFFDC][\w$\u00AA-\uFFDC]*/gv));
}

/** The names that a line declares with `let`, `const` or `catch`, or as the parameters of an arrow. */
function declaredOn(line: string): Set<string> {
	const heads = /\b(?:let|const|catch)\b.*?(?:=|\b(?:of|in)\b|$)|(?:[\w$]+|\([^\(\)]*\)) *=>/gv;
	return namesOn(line.length > longestLine ? '' : line.match(heads)?.join(' ') ?? '');
}

/** The values to show beside the lines that have run: each at its first use in the function, and at its latest. */
export function inlineValues({stop, text, scopes, run}: State): Map<number, Variable[]> {
	const values = new Map<number, Variable[]>();
	const frame = stop && run.kind === 'stopped' ? selectedFrame(stop) : undefined;
	if (!frame || frame.location.file !== text?.file) {
		return values;
	}

	const {line} = frame.location;
	const first = Math.max(1, line - farthestBack, Math.min(line, frame.firstLine ?? line));
	const lines = text.lines.slice(first - 1, line);
	const names = lines.map(code => namesOn(code));
	const declared = lines.map(code => declaredOn(code));
	for (const variable of scopes.flatMap(({variables}) => variables)) {
		const isTelling = variable.name !== 'this' && !['function', 'unavailable'].includes(variable.kind);
		const uses = isTelling ? [names.findIndex(set => set.has(variable.name)), names.findLastIndex(set => set.has(variable.name))] : [];
		// A name that is declared again below its first use has two meanings. Only the current line is sure to have the one in scope.
		const rivalsFrom = scopes[0]?.variables.includes(variable) ? (uses[0] ?? 0) + 1 : 0;
		const isAmbiguous = declared.slice(rivalsFrom).some(set => set.has(variable.name));
		for (const index of new Set(uses.filter(use => isAmbiguous ? use === lines.length - 1 : use !== -1))) {
			values.set(first + index, [...values.get(first + index) ?? [], variable]);
		}
	}

	return values;
}
