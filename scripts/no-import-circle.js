// A lint rule that refuses a circle of imports. XO's own rule passes over imports of types, and this one does not.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

const extensions = ['.ts', '.tsx', '.d.ts', '.d.cts'];
const importsByFile = new Map();

/** The project's files that a text imports, each with the offset of its specifier. */
function importsIn(text, file) {
	return ts.preProcessFile(text).importedFiles.flatMap(({fileName: specifier, pos: offset}) => {
		const stem = path.resolve(path.dirname(file), specifier).replace(/\.c?js$/v, '');
		const candidates = specifier.startsWith('.') ? extensions.map(extension => stem + extension) : [];
		const imported = candidates.find(candidate => fs.existsSync(candidate));
		return imported ? [{imported, offset}] : [];
	});
}

function importsOf(file) {
	const {mtimeMs} = fs.statSync(file);
	if (importsByFile.get(file)?.mtimeMs !== mtimeMs) {
		importsByFile.set(file, {mtimeMs, imports: importsIn(fs.readFileSync(file, 'utf8'), file)});
	}

	return importsByFile.get(file).imports;
}

/** The shortest chain of imports from one file to another, if there is one. */
function chainBetween(start, goal) {
	const chains = new Map([[start, [start]]]);
	for (const [file, chain] of chains) {
		if (file === goal) {
			return chain;
		}

		for (const {imported} of importsOf(file).filter(entry => !chains.has(entry.imported))) {
			chains.set(imported, [...chain, imported]);
		}
	}
}

/** Each import of the file that leads back to it, with the files on the way. */
export function circlesThrough(file, text) {
	return importsIn(text, file)
		.map(({imported, offset}) => ({offset, chain: chainBetween(imported, file)}))
		.filter(({chain}) => chain);
}

export const noImportCircle = {
	meta: {type: 'problem', schema: []},
	create: context => ({
		Program() {
			const {filename, sourceCode} = context;
			for (const {offset, chain} of circlesThrough(filename, sourceCode.text)) {
				const names = chain.map(file => path.relative(path.dirname(filename), file));
				context.report({
					loc: sourceCode.getLocFromIndex(offset),
					message: `This import closes a circle: ${names.join(' → ')}.`,
				});
			}
		},
	}),
};
