// The code that `tdbg scaffold` prints: imports, and tests that fail.
import {programFault} from '../../sources/input-syntax.js';

/** What to take from a module: the `whole` of it, which is its default export, and some of its named exports. */
export type Imports = {from: string; whole?: string; names?: string[]};

function quoted(text: string): string {
	const escaped = text.replaceAll(/['\\]/gv, String.raw`\$&`).replaceAll('\n', String.raw`\n`);
	return `'${escaped}'`;
}

/** The variable for an export. A name that is a keyword, or is `taken`, gets an underscore after it. */
export function variableFor(name: string, taken?: string): string {
	const isUnusable = name === taken || Boolean(programFault(`let ${name}`, 'module'));
	return isUnusable ? `${name}_` : name;
}

/** An `import` statement for a module, and otherwise calls of `require`. Nothing if there is nothing to take. */
export function importCode({from, whole, names = []}: Imports, isModule: boolean, taken?: string): string {
	const bindings = names.map(name => {
		const variable = variableFor(name, taken);
		const renaming = isModule ? `${name} as ${variable}` : `${name}: ${variable}`;
		return variable === name ? name : renaming;
	});
	const parts = whole ? [whole] : [];
	if (bindings.length > 0) {
		parts.push(`{${bindings.join(', ')}}`);
	}

	if (isModule && parts.length > 0) {
		return `import ${parts.join(', ')} from ${quoted(from)};\n`;
	}

	return parts.map(part => `const ${part} = require(${quoted(from)});\n`).join('');
}

/** One level of indentation, as a text has it. The lines of a block comment do not count. */
export function indentOf(code: string): string {
	return /^(?:\t| {2,4})(?=[^\s*])/mv.exec(code)?.[0] ?? '\t';
}

export function failingTest(title: string, testFunction: string, indent: string): string {
	const reminder = quoted(`Write a test for ${title}`);
	return `\n${testFunction}(${quoted(title)}, () => {\n${indent}throw new Error(${reminder});\n});\n`;
}
