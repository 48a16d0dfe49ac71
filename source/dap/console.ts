import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {Line} from '../commands/command.js';
import {Completer} from '../commands/completer.js';
import {Interpreter} from '../commands/interpreter.js';
import type {Session} from '../session/api.js';
import {UserError} from '../support/errors.js';
import type {Inspection} from './inspection.js';
import type {Places} from './places.js';
import type {Handlers, Send} from './protocol.js';

/** Input in the editor's console is JavaScript, unless it starts so. */
const commandMark = ':';

export function interpreterFor(session: Session, send: Send): Interpreter {
	const refuse = (): never => {
		throw new UserError('The editor does that itself.');
	};

	return new Interpreter(session, {
		print({text}) {
			send('output', {category: 'console', output: `${text}\n`});
		},
		width: () => 100,
		confirm: async () => true,
		caughtUp: async () => undefined,
		quit: refuse,
		copy: refuse,
		edit: refuse,
	});
}

export function consoleHandlers({session, interpreter, inspection, places}: {session: Session; interpreter: Interpreter; inspection: Inspection; places: Places}): Handlers {
	const completer = new Completer(session, interpreter);

	async function runCommand(input: string): Promise<string> {
		const lines: Line[] = [];
		await interpreter.runAside(input, {
			whole: true, isUrgent: true, print(line) {
				lines.push(line);
			},
		});
		const text = lines.map(line => line.text).join('\n');
		if (lines.some(({style}) => style === 'error')) {
			throw new UserError(text.replace('*** ', ''));
		}

		return text;
	}

	return {
		async evaluate({expression, frameId, context = 'repl'}: Dap.EvaluateArguments) {
			await inspection.select(frameId);
			if (context === 'clipboard') {
				const value = await session.console.peek(expression, {inWorkspace: false});
				return {result: await value.whole(), variablesReference: 0};
			}

			if (context === 'repl' && expression.startsWith(commandMark)) {
				return {result: await runCommand(expression.slice(1)), variablesReference: 0};
			}

			// What the editor asks for by itself must change nothing.
			const {value} = context === 'repl' ? await session.console.evaluate(expression, {isRemembered: true}) : {value: await session.console.peek(expression)};
			return inspection.describe(value, expression, frameId);
		},
		async completions({text, column, line = places.firstLine, frameId}: Dap.CompletionsArguments) {
			await inspection.select(frameId);
			const before = (text.split('\n')[line - places.firstLine] ?? '').slice(0, column - places.firstColumn);
			const input = before.startsWith(commandMark) ? before.slice(1) : `p ${before}`;
			const {start, items} = await completer.complete(input);
			// Editors differ on where `start` counts from, and all replace the word at the cursor without it.
			return {targets: items.map(label => ({label, length: input.length - start}))};
		},
	};
}
