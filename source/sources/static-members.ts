// Finds the classes that have a static field or a static block.
import {parse, type ClassBody} from 'acorn';
import {simple} from 'acorn-walk';
import {contains, type Span} from './outline.js';
import type {Point, Script} from './script.js';

type ClassSpan = Span & {initializesStatics: boolean};

const classesByScript = new WeakMap<Script, ClassSpan[] | undefined>();

function initializesStatics({body: members}: ClassBody): boolean {
	return members.some(member =>
		member.type === 'StaticBlock' || (member.type === 'PropertyDefinition' && member.static));
}

/** Nothing if the code cannot be parsed. */
function classesIn(code: string, isModule: boolean): ClassSpan[] | undefined {
	const classes: ClassSpan[] = [];
	try {
		simple(parse(code, {ecmaVersion: 'latest', sourceType: isModule ? 'module' : 'commonjs'}), {
			Class({start, end, body}) {
				classes.push({start, end, initializesStatics: initializesStatics(body)});
			},
		});
		return classes;
	} catch (error) {
		if (error instanceof SyntaxError) {
			return undefined;
		}

		throw error;
	}
}

/** Whether a class around the point has such a member. It is true too if that cannot be known. */
export function mayInitializeStatics(script: Script, point: Point): boolean {
	if (!script.text) {
		return true;
	}

	if (!classesByScript.has(script)) {
		classesByScript.set(script, classesIn(script.text.text, script.info.isModule ?? false));
	}

	const offset = script.offsetOf(point);
	return classesByScript.get(script)?.some(span => span.initializesStatics && contains(span, offset)) ?? true;
}
