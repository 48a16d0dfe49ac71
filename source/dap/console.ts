// The editor's debug console: evaluation, completion, and tdbg's commands after a colon.
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import {Completer} from '../commands/completer.js';
import {singleCommand} from '../commands/input.js';
import {Interpreter} from '../commands/interpreter.js';
import {failureText, linesOf, type Outcome} from '../commands/outcome.js';
import type {Session} from '../session/api.js';
import {UserError} from '../support/errors.js';
import type {Inspection} from './inspection.js';
import type {Places} from './places.js';
import {sendLine, type Handlers, type Send} from './protocol.js';

type ConsoleParts = {session: Session; interpreter: Interpreter; inspection: Inspection; places: Places};

/** Input in the editor's console is JavaScript, unless it starts so. */
const commandMark = ':';
/** An editor does not say how wide its console is. */
const consoleWidth = 100;

function refuse(): never {
	throw new UserError('The editor does that itself.');
}

export function interpreterFor(session: Session, send: Send): Interpreter {
	const interpreter: Interpreter = new Interpreter(session, {
		report(outcome) {
			for (const {text} of linesOf(outcome, interpreter.layout)) {
				sendLine(send, text);
			}
		},
		width: () => consoleWidth,
		confirm: async () => true,
		caughtUp: async () => undefined,
		quit: refuse,
		copy: refuse,
		edit: refuse,
	});
	return interpreter;
}

/** Gives what the command says. If any part of it fails, all of that is thrown instead. */
async function runCommand(interpreter: Interpreter, input: string): Promise<string> {
	const texts: string[][] = [];
	let hasFailed = false;
	const report = (outcome: Outcome): void => {
		// The editor marks the reply as an error itself.
		if (outcome.kind === 'failed' && !hasFailed) {
			hasFailed = true;
			texts.push([failureText(outcome)]);
		} else {
			texts.push(linesOf(outcome, interpreter.layout).map(({text}) => text));
		}
	};

	await interpreter.runNow(singleCommand(input), {timing: 'at-once', report});
	if (hasFailed) {
		throw new UserError(texts.flat().join('\n'));
	}

	return texts.flat().join('\n');
}

export function consoleHandlers({session, interpreter, inspection, places}: ConsoleParts): Handlers {
	const completer = new Completer(session, interpreter);
	return {
		async evaluate({expression, frameId, context = 'repl'}: Dap.EvaluateArguments) {
			await inspection.selectFrame(frameId);
			if (context === 'clipboard') {
				const value = await session.console.peek(expression, {inWorkspace: false});
				return {result: await value.whole(), variablesReference: 0};
			}

			// What the editor asks for by itself, as for a hover, must change nothing.
			if (context !== 'repl') {
				return inspection.describe(await session.console.peek(expression), expression, frameId);
			}

			if (expression.startsWith(commandMark)) {
				return {result: await runCommand(interpreter, expression.slice(1)), variablesReference: 0};
			}

			const {value} = await session.console.evaluate(expression, {isRemembered: true});
			return inspection.describe(value, expression, frameId);
		},
		async completions({text, column, line = places.firstLine, frameId}: Dap.CompletionsArguments) {
			await inspection.selectFrame(frameId);
			const before = (text.split('\n')[line - places.firstLine] ?? '').slice(0, column - places.firstColumn);
			const input = before.startsWith(commandMark) ? before.slice(1) : `p ${before}`;
			const {start, items} = await completer.complete(input);
			// Editors differ on where `start` counts from, and all replace the word at the cursor without it.
			return {targets: items.map(label => ({label, length: input.length - start}))};
		},
	};
}
