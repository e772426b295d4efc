import type { Command } from './command.ts';

export interface CommandEntry {
  name: string;
  summary: string;
}

export const COMMANDS: readonly CommandEntry[] = [
  { name: 'up', summary: 'Run every stage and the dashboard in one process' },
  { name: 'score', summary: 'Score files, folders or standard input' },
  { name: 'collect', summary: 'Fetch past posts from a network' },
  { name: 'export', summary: 'Write stored posts as JSON Lines or CSV' },
  { name: 'report', summary: 'Write a self-contained HTML report' },
  { name: 'topics', summary: 'Find the topics in files or stored posts' },
  { name: 'graph', summary: 'Export the hashtag or mention graph as GEXF' },
  { name: 'ingest', summary: 'Read sources into Kafka' },
  { name: 'scorer', summary: 'Score the language topics' },
  { name: 'sink', summary: 'Write the topics to the stores' },
  { name: 'api', summary: 'Serve the API and the dashboard' },
  { name: 'setup', summary: 'Create topics, indexes and Kibana objects' },
  { name: 'doctor', summary: 'Check servers, credentials, topics, mappings and models' },
  { name: 'replay', summary: 'Read topics or the archive again, to rebuild or rescore' },
  { name: 'dead-letters', summary: 'List the records that could not be processed' },
  { name: 'purge', summary: 'Remove old posts, or those of an author' },
  { name: 'dataset', summary: 'Merge labelled files into one data set' },
  { name: 'train', summary: 'Train or compare models' },
  { name: 'evaluate', summary: 'Measure a model on labelled posts' },
  { name: 'adapt', summary: 'Adapt a model to your labels, and activate it' },
];

/** Only the command that runs is loaded, which keeps start-up short. */
export async function loadCommand({ name }: CommandEntry): Promise<Command> {
  const module: { command: Command } = await import(`./commands/${name}.js`);
  return module.command;
}
