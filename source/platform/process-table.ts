export type Listener = {host: string; port: number};

/** What a system can tell about other processes. Where it cannot know, a method gives `undefined`. */
export type ProcessTable = {
	/** The process and all below it, parents first. */
	treeOf: (pid: number) => number[];
	/** The name of the file that the process runs, whatever its title. Throws if that cannot be read. */
	executableName: (pid: number) => string;
	commandLine: (pid: number) => string | undefined;
	/** The environment that the process was started with. */
	environment: (pid: number) => Map<string, string> | undefined;
	catchesSignal: (pid: number, name: NodeJS.Signals) => boolean | undefined;
	/** The TCP addresses that the process listens on. A wildcard is given as loopback. */
	listeners: (pid: number) => Listener[];
	/** Whether its loopback is not tdbg's, as in a container. */
	hasOwnNetwork: (pid: number) => boolean;
	/** Whether any process in the tree is waiting to read the terminal that the root writes to. */
	isWaitingForInput: (root: number) => boolean | undefined;
};
