// The subcommands that have options of their own. Each makes its parser, and loads its code, only when it is named.
import {Command, InvalidArgumentError, Option} from 'commander';
import {collect, throwingOnErrors} from './options.js';

/** `run` is called once the `parser` has parsed the arguments. It gives the exit status. */
export type Tool = {parser: Command; run: () => Promise<number>};

function parserFor(name: string, summary: string): Command {
	return throwingOnErrors(new Command(`tdbg ${name}`)).description(summary);
}

function readSeconds(text: string): number {
	const seconds = Number(text);
	const isInRange = seconds > 0 && seconds < 1e6;
	if (!isInRange) {
		throw new InvalidArgumentError('Give a number of seconds.');
	}

	return seconds;
}

function timeoutOption(): Option {
	return new Option('--timeout <seconds>', 'end a run that takes longer').argParser(readSeconds).default(60);
}

function dapTool(): Tool {
	const parser = parserFor('dap', 'Serve an editor by the Debug Adapter Protocol, on standard input and output.')
		.option('--socket <path>', 'serve the first client of this Unix socket instead');
	return {
		parser,
		async run() {
			const {serveDap} = await import('../dap/index.js');
			return serveDap(parser.opts<{socket?: string}>().socket);
		},
	};
}

function replayTool(): Tool {
	const summary = 'Run transcripts again, and show where the output now differs. The status is 1 if it does.';
	const parser = parserFor('replay', summary)
		.argument('<file...>', 'a file that --transcript wrote')
		.option('-u, --update', 'rewrite each file with the new output')
		.option('--runtime <path>', 'the Node that runs the programs')
		.addOption(timeoutOption());
	return {
		parser,
		async run() {
			const {replay} = await import('../tools/replay.js');
			return replay(parser.args, parser.opts<{update?: boolean; runtime?: string; timeout: number}>());
		},
	};
}

function matrixTool(): Tool {
	const summary = 'Run a program and commands under several Nodes, and show where they first differ. '
		+ 'The status is 1 if they do.';
	const parser = parserFor('matrix', summary)
		.argument('<script>')
		.argument('[args...]')
		.passThroughOptions()
		.option('--runtime <path>', 'a Node to run it under; give two or more', collect)
		.option('-e <commands>', 'run commands from the entry, in place of running to the end; repeatable', collect)
		.addOption(timeoutOption());
	return {
		parser,
		async run() {
			const {matrix} = await import('../tools/matrix.js');
			const flags = parser.opts<{runtime?: string[]; e?: string[]; timeout: number}>();
			const {runtime: runtimes = [], e: commands = [], timeout} = flags;
			return matrix(parser.args, {runtimes, commands, timeout});
		},
	};
}

function xmpTool(): Tool {
	const summary = 'Run a file, and print its source with "// => value" after each expression and declaration.';
	const parser = parserFor('xmp', summary)
		.argument('[file]', 'standard input, if it is left out or "-"')
		.option('--runtime <path>', 'the Node that runs it');
	return {
		parser,
		async run() {
			const {xmp} = await import('../tools/xmp.js');
			const [file = '-'] = parser.args;
			return xmp(file, parser.opts<{runtime?: string}>().runtime);
		},
	};
}

function tagsTool(): Tool {
	const summary = 'Write an index of the definitions in JavaScript and TypeScript files, for an editor.';
	const parser = parserFor('tags', summary)
		.argument('[path...]', 'files and folders; the working folder, if there is none')
		.option('--emacs', 'write TAGS for Emacs, in place of tags for Vim')
		.option('-o, --out <file>', 'write another file, or with "-" standard output');
	return {
		parser,
		async run() {
			const {tags} = await import('../tools/tags.js');
			return tags(parser.args, parser.opts<{emacs?: boolean; out?: string}>());
		},
	};
}

function scaffoldTool(): Tool {
	const summary = 'Print a failing test for each function and public method that a file exports. '
		+ 'The file is not run.';
	const parser = parserFor('scaffold', summary)
		.argument('<file>')
		.argument('[test-file]', 'where the tests are to go. If it has some, only those that it lacks are printed')
		.option('--runner <name>', 'node, vitest, jest, ava or mocha, in place of the project\'s own');
	return {
		parser,
		async run() {
			const {scaffold} = await import('../tools/scaffold/index.js');
			const [file, testFile] = parser.args;
			return scaffold(file!, testFile, parser.opts<{runner?: string}>().runner);
		},
	};
}

export const tools = new Map<string, () => Tool>([
	['dap', dapTool],
	['replay', replayTool],
	['matrix', matrixTool],
	['xmp', xmpTool],
	['tags', tagsTool],
	['scaffold', scaffoldTool],
]);
