// Asks a recording many questions in one run, and compares a transcript of the answers.
import {debug, project} from './tdbg.js';

/** A library for programs to require as `library`. It is not recorded. */
const library = `let kept;
let count = 0;
exports.fail = () => { throw new Error('from the library'); };
exports.attempt = task => { try { return task(); } catch { return 'caught'; } };
exports.attemptBoth = (first, second) => { exports.attempt(first); return second(); };
exports.put = (object, key, value) => { object[key] = value; };
exports.keep = object => { kept = object; };
exports.putInKept = (key, value) => { kept[key] = value; };
exports.same = value => value;
exports.give = (callback, value) => callback(value);
exports.next = () => ++count;
exports.Counter = class Counter { count = 0; add() { this.count++; } };
`;

/** Puts the name that a comment such as `// @loop` gives a line in the place of its file and number. */
function withNames(text, files) {
	return text.replaceAll(/([\w\-]+\.[cm]?[jt]s):(\d+)/gv, (place, file, line) =>
		/\/\/ @(\w+)$/v.exec(files[file]?.split('\n')[line - 1] ?? '')?.[1] ?? place);
}

/** The same for the other way, in a command: `@@loop` becomes its file and line. */
function withPlaces(command, files) {
	return command.replaceAll(/@@(\w+)/gv, (_, name) => {
		const places = Object.entries(files).flatMap(([file, text]) =>
			text.split('\n').flatMap((line, index) => line.endsWith(`// @${name}`) ? [`${file}:${index + 1}`] : []));
		return places[0];
	});
}

/** An answer without the lines of source that a stop shows, and without the numbers of moments. */
function answerIn(output, files) {
	const lines = output.split('\n').filter(line => line !== '' && !/^[ >*]*\d+ \|/v.test(line));
	return withNames(lines.join('\n'), files).replaceAll(/@\d+/gv, '@')
		.replaceAll(/script:\d+: /gv, '')
		.replaceAll(/(?<=\S) {2,}/gv, ' ');
}

/**
Runs the first of the files under a recording, up to its first stop. In the `transcript`, a line that starts with `> `
is a command, and those after it are its answer. The answer to a command that starts with `>> ` is not compared.
A line that starts with `... ` goes on with the one before it.
*/
export async function checkTranscript(t, files, transcript, flags = []) {
	const expected = transcript.trim().replaceAll(/\n\t+\.\.\. /gv, ' ')
		.split('\n').map(line => line.replace(/^\t+/v, '')).filter(Boolean);
	const commands = expected.filter(line => /^>>? /v.test(line));
	const script = commands.map(line => `goto next\n${withPlaces(line.replace(/^>+ /v, ''), files)}\n`).join('');
	const cwd = project(t, {...files, 'node_modules/library/index.js': library, script});
	const tdbg = await debug(t, ['--record', '--no-stop', ...flags, Object.keys(files)[0]], 'source script', {cwd});
	const answers = tdbg.stdout.split(/^.*Cannot read "next".*\n/mv).slice(1);
	const actual = commands.flatMap((command, index) =>
		command.startsWith('>>') ? [command] : [command, answerIn(answers[index] ?? tdbg.stderr, files)]);
	t.is(actual.filter(Boolean).join('\n'), expected.join('\n'));
}
