// Words the failure of a program whose main script cannot be compiled, by Node or by a loader such as tsx.
import type {FatalError} from '../../../agent/protocol.js';
import {shortPath} from '../../../sources/paths.js';
import type {Scripts} from '../../../sources/scripts.js';
import {programFault} from '../../../sources/input-syntax.js';

/** How V8, esbuild and ts-node name such an error. */
const compileError = /SyntaxError|Transform failed|TSError/v;
const esbuildReport = /:(?<line>\d+):\d+: ERROR: (?<cause>.*)/v;
/** Node may begin the stack of a syntax error with a line such as `/app/main.js:3`. */
const placeAtTopOfStack = /^[^\n]*:(?<line>\d+)\n/v;

const firstLineOf = (text: string): string => text.split('\n', 1)[0]!;

/** Why the program cannot start, if this error came before its main script had even compiled. */
export async function startFailure(main: string, error: FatalError, scripts: Scripts): Promise<string | undefined> {
	const {name, message, stack} = error;
	const hasCompiled = scripts.all().some(script => scripts.isOwn(script) && script.file === main);
	if (hasCompiled || !compileError.test(`${name} ${message}`)) {
		return undefined;
	}

	const file = shortPath(main);
	const report = esbuildReport.exec(message)?.groups;
	if (report?.cause && message.includes(main)) {
		return `${file}:${report.line}: SyntaxError: ${report.cause}`;
	}

	const failedScript = scripts.failed.findLast(script => script.file === main);
	const isAboutMain = failedScript !== undefined || firstLineOf(stack).includes(main);
	if (!isAboutMain) {
		return undefined;
	}

	// If the stack does not give the line, tdbg's own parser finds it.
	const {text} = await scripts.sources.text(main);
	const sourceType = failedScript?.info.isModule ? 'module' : 'script';
	const line = placeAtTopOfStack.exec(stack)?.groups?.line ?? programFault(text, sourceType)?.line;
	const place = line ? `${file}:${line}` : file;
	const cause = firstLineOf(message).replace(` (${main}:${line})`, '');
	return `${place}: ${cause}`;
}
