// What a recording costs in real libraries as the user's own code, in collections, and in a server.
/* eslint-disable no-await-in-loop -- nothing may run alongside what is being timed */
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import process from 'node:process';
import {createInterface} from 'node:readline';
import {install} from '../scripts/install.js';
import {bin, environment, root} from '../test/helpers/process.js';
import {
	inFolder, medianOfFields, outputOf, printFigures,
} from './shared.js';

const rounds = 3;
const packages = `${root}fixtures/bench/packages`;
const recorded = [bin, '--batch', '--record', '--no-stop', '-e', 'continue'];
const requests = {toWarm: 10_000, timed: 20_000, atOnce: 8};

const goals = {
	marked: {first: 4, warm: 6},
	'js-yaml': {first: 4, warm: 6},
	'decimal.js': {first: 4, warm: 6},
	'A queue of 50': {first: 15, warm: 15},
	'A queue of 5,000': {first: 15, warm: 15},
	'A Map of 60 as a cache': {first: 15, warm: 15},
	'A Map of 60,000 as a cache': {first: 15, warm: 15},
};

install(packages);
const textOf = file => fs.readFileSync(file, 'utf8');
const files = {
	'workloads.cjs': textOf(`${root}fixtures/bench/workloads.cjs`),
	'server.cjs': textOf(`${root}fixtures/bench/server.cjs`),
	'marked.cjs': textOf(`${packages}/node_modules/marked/lib/marked.cjs`),
	'js-yaml.cjs': textOf(`${packages}/node_modules/js-yaml/dist/js-yaml.js`).replace(/^\/\/# source.*/mv, ''),
	'decimal.cjs': textOf(`${packages}/node_modules/decimal.js/decimal.js`),
	'text.md': textOf(`${packages}/node_modules/decimal.js/README.md`).repeat(20),
	'data.json': JSON.stringify(Array.from({length: 6}, () => JSON.parse(textOf(`${packages}/package-lock.json`)))),
};

async function timesOf(words, cwd) {
	const stdout = await outputOf([process.execPath, ...words], cwd);
	const [first, warm] = /^figures (\S+) (\S+)/mv.exec(stdout).slice(1).map(Number);
	return {first, warm};
}

async function portOf(server) {
	for await (const line of createInterface(server.stdout)) {
		if (line.startsWith('port ')) {
			return Number(line.slice('port '.length));
		}
	}

	throw new Error('The server ended before it listened.');
}

/** The microseconds that the server takes for a request. */
async function serverTime(flags, cwd) {
	const options = {cwd, env: environment(), stdio: ['ignore', 'pipe', 'inherit']};
	const server = spawn(process.execPath, [...flags, 'server.cjs'], options);
	const target = {host: '127.0.0.1', port: await portOf(server), agent: new http.Agent({keepAlive: true})};
	const get = async path => {
		const [response] = await once(http.get({...target, path}), 'response');
		await once(response.resume(), 'end');
	};

	const send = async count => Promise.all(Array.from({length: requests.atOnce}, async () => {
		for (let index = 0; index < count / requests.atOnce; index++) {
			await get(`/items/${index % 100}?count=3`);
		}
	}));

	server.stdout.resume();
	await send(requests.toWarm);
	const began = performance.now();
	await send(requests.timed);
	const time = (performance.now() - began) * 1000 / requests.timed;
	await Promise.all([once(server, 'exit'), get('/quit')]);
	return time;
}

/** An argument picks the rows whose names have it. */
const isWanted = name => name.includes(process.argv[2] ?? '');

await inFolder(files, async cwd => {
	fs.symlinkSync(`${packages}/node_modules`, `${cwd}/node_modules`);
	for (const [name, goal] of Object.entries(goals).filter(([candidate]) => isWanted(candidate))) {
		const samples = [];
		for (let round = 0; round < rounds; round++) {
			const plain = await timesOf(['workloads.cjs', name], cwd);
			const times = await timesOf([...recorded, 'workloads.cjs', name], cwd);
			samples.push({
				'ms in the first ten': times.first,
				'first ratio': times.first / plain.first,
				'ms warm': times.warm,
				'warm ratio': times.warm / plain.warm,
			});
		}

		printFigures(name, {...medianOfFields(samples), 'first goal': goal.first, 'warm goal': goal.warm});
	}

	if (isWanted('Express')) {
		const samples = [];
		for (let round = 0; round < rounds; round++) {
			const plain = await serverTime([], cwd);
			const debugged = await serverTime(recorded.filter(word => word !== '--record'), cwd);
			const time = await serverTime(recorded, cwd);
			samples.push({'µs a request': time, ratio: time / plain, 'ratio with no recording': debugged / plain});
		}

		printFigures('An Express server', {...medianOfFields(samples), goal: 1.3});
	}
});
