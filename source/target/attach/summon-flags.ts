// The arguments with which a program starts a tdbg of its own. Every start of tdbg reads them, so this loads little.
export {printingFlag, summonedFlag} from '../../agent/protocol.js';
