// Test runners and bundlers put a module's code in a function or a block, and compile that as a script.
import {
	parse, type BlockStatement, type Expression, type Program,
} from 'acorn';

/** Where a module's own code is in a script, and the names that the function around it gives it. */
export type ModuleBody = {start: number; end: number; parameters: string[]; isAsync: boolean};

/** The offsets between a block's braces. Vitest has one more block in its function, and that one counts. */
function insideOf(block: BlockStatement): {start: number; end: number} {
	const [only] = block.body;
	const isNested = block.body.length === 1 && only?.type === 'BlockStatement';
	return isNested ? insideOf(only) : {start: block.start + 1, end: block.end - 1};
}

/** Jest 29 makes the function a property of an object, to give it a name. Turbopack has an arrow give it. */
function unwrapped(value: Expression): Expression {
	if (value.type === 'ArrowFunctionExpression' && value.body.type !== 'BlockStatement') {
		return value.body;
	}

	const [only, other] = value.type === 'ObjectExpression' ? value.properties : [];
	return only?.type === 'Property' && !only.computed && !other ? only.value : value;
}

function onlyStatementOf(code: string): Program['body'][number] | undefined {
	const statements = parse(code, {ecmaVersion: 'latest'}).body.filter(node => !('directive' in node));
	return statements.length === 1 ? statements[0] : undefined;
}

/** Nothing unless the script does no more than to give one function. Throws if it cannot be parsed. */
export function wrappedBodyOf(code: string): ModuleBody | undefined {
	const statement = onlyStatementOf(code);
	const value = statement?.type === 'ExpressionStatement' ? unwrapped(statement.expression) : undefined;
	const isFunction = value?.type === 'FunctionExpression' || value?.type === 'ArrowFunctionExpression';
	if (!isFunction || value.generator || value.body.type !== 'BlockStatement') {
		return undefined;
	}

	const parameters = value.params.flatMap(parameter => parameter.type === 'Identifier' ? parameter.name : []);
	const areAllNames = parameters.length === value.params.length;
	return areAllNames ? {...insideOf(value.body), parameters, isAsync: value.async} : undefined;
}

/** For a module that a bundle hands to `eval`, which newer versions of webpack put in a block. */
export function evaluatedBodyOf(code: string): ModuleBody {
	const statement = code.startsWith('{') ? onlyStatementOf(code) : undefined;
	const extent = statement?.type === 'BlockStatement' ? insideOf(statement) : {start: 0, end: code.length};
	return {...extent, parameters: [], isAsync: false};
}
