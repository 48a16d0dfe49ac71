import type {Fatal} from '../../../agent/protocol.js';
import {shortPath} from '../../../sources/paths.js';
import type {Scripts} from '../../../sources/scripts.js';
import {programFault} from '../../../sources/syntax.js';

/** Why the program cannot start, if this error came before its main script had even compiled. */
export async function startFailure(main: string, {name, message, stack}: Fatal, scripts: Scripts): Promise<string | undefined> {
	if (scripts.all().some(script => scripts.isOwn(script) && script.file === main) || !/SyntaxError|Transform failed|TSError/v.test(`${name} ${message}`)) {
		return undefined;
	}

	const file = shortPath(main);
	const failed = scripts.failed.findLast(script => script.file === main);
	const [, inStack] = /^[^\n]*:(\d+)\n/v.exec(stack) ?? [];
	const [, compilerLine, compilerCause] = /:(\d+):\d+: ERROR: (.*)/v.exec(message) ?? [];
	if (compilerCause && message.includes(main)) {
		return `${file}:${compilerLine}: SyntaxError: ${compilerCause}`;
	}

	if (!failed && !stack.split('\n')[0]!.includes(main)) {
		return undefined;
	}

	const {text} = await scripts.sources.text(main);
	const line = inStack ?? programFault(text, failed?.info.isModule ? 'module' : 'script')?.line;
	return `${file}${line ? `:${line}` : ''}: ${message.split('\n')[0]!.replace(` (${main}:${line})`, '')}`;
}
