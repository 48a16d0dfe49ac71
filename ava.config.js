import process from 'node:process';

const config = {
	files: process.env.TDBG_TEST_SLOW ? ['test/slow/**/*.test.js'] : ['test/**/*.test.js', '!test/slow/**'],
	// Unit tests import the TypeScript source through tsx, which does not work in worker threads.
	nodeArguments: ['--import=tsx'],
	workerThreads: false,
	// Each test runs several processes, so more at once would only starve each other. Within a file they are serial.
	concurrency: 2,
	timeout: '3m',
};

export default config;
