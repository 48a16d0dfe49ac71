// Finds the tests that a file has already, and which functions their titles name.
import type {File, Node} from '@babel/types';
import {wordsOf} from '../../sources/symbols.js';
import {walk} from '../../sources/babel-tree.js';

/** A test or a group of tests. */
export type ExistingTest = {
	/** The function that declares it, such as `it` or `describe`. */
	testFunction: string;
	/** The words of its title, and of the titles of the groups around it. */
	words: Set<string>;
};

/** What a test is written for: an exported function, or a method after the name of its owner. */
export type Subject = [name: string] | [owner: string, method: string];

const testFunctions = new Set(['test', 'it', 'describe', 'suite', 'context']);

/** The words of a text that could be names in code. */
export function namesIn(text: string): string[] {
	return text.split(/[^\p{ID_Continue}$]+/v);
}

function titleText(title: Node): string {
	if (title.type === 'TemplateLiteral') {
		return title.quasis.map(({value}) => value.raw).join(' ');
	}

	return wordsOf(title).join(' ');
}

/** Nothing unless the node is a call that declares a test or a group. */
function declarationOf(node: Node): {testFunction: string; title: string} | undefined {
	if (node.type !== 'CallExpression') {
		return undefined;
	}

	// In `test.each(table)('title', ...)` the function's name is one call further in.
	const {callee, arguments: [title]} = node;
	const [testFunction = ''] = wordsOf(callee.type === 'CallExpression' ? callee.callee : callee);
	const isSubtest = testFunction === 't' && wordsOf(callee)[1] === 'test';
	const declaresTest = testFunctions.has(testFunction) || isSubtest;
	return declaresTest && title ? {testFunction, title: titleText(title)} : undefined;
}

export function testsIn(tree: File): ExistingTest[] {
	const tests: ExistingTest[] = [];
	walk(tree.program, (node, outers) => {
		const declaration = declarationOf(node);
		if (declaration) {
			const groups = outers.flatMap(outer => declarationOf(outer) ?? []);
			const words = [...groups, declaration].flatMap(({title}) => namesIn(title));
			tests.push({testFunction: declaration.testFunction, words: new Set(words)});
		}
	});
	return tests;
}

/** The subjects that no test names. Where several have one name, a test must name the owner too. */
export function untested(subjects: Subject[], tests: ExistingTest[]): Subject[] {
	return subjects.filter(subject => {
		const name = subject.at(-1)!;
		const namesakes = subjects.filter(other => other.at(-1) === name);
		const needed = namesakes.length > 1 ? subject : [name];
		return !tests.some(({words}) => needed.every(word => words.has(word)));
	});
}
