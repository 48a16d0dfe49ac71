// The program behind `tdbg repl`. It only stays alive for what is typed.
import process from 'node:process';
import {inspect} from 'node:util';
import {replEnd} from './protocol.js';

const keepAlive = setInterval(() => undefined, 2 ** 30);

process.argv.splice(1, 1);
process.on('uncaughtException', error => {
	process.stderr.write(`Uncaught ${inspect(error).replaceAll(/\n +at .*(?:node:|tdbg:).*?( \{)?$/gmv, '$1')}\n`);
});
process.once(replEnd, () => {
	clearInterval(keepAlive);
});
