import { bytes, type Data, ms, Scenario, type SendOptions, type Side } from '../../../src/synthetic';
import { measure, type MeasureOptions } from '../../support/measure';

export interface Step {
  from: Side;
  /** Milliseconds since the step before. */
  wait: number;
  data: Buffer;
}

/** One TCP conversation, and the transactions that it holds, each as `operation outcome time[/span]` in ms. */
export interface Script {
  name: string;
  application: string;
  port: number;
  steps: Step[];
  expected: string[];
  /** It lacks the handshake and the opening. */
  midway?: boolean;
  /** Only the port tells what it is. */
  needsPort?: boolean;
  /** The durations of its TLS handshakes, in ms. */
  handshakes?: number[];
}

export const client = (wait: number, ...data: Data[]): Step => ({
  from: 'client',
  wait,
  data: bytes(...data),
});
export const server = (wait: number, ...data: Data[]): Step => ({
  from: 'server',
  wait,
  data: bytes(...data),
});

export function scriptsOf(
  application: string,
  port: number,
  scripts: Omit<Script, 'application' | 'port'>[],
) {
  return scripts.map((script): Script => ({
    application,
    port,
    ...script,
    name: `${application}: ${script.name}`,
  }));
}

export function play(
  { port, steps, midway }: Pick<Script, 'port' | 'steps' | 'midway'>,
  optionsOf: (step: Step, index: number) => SendOptions = () => ({}),
) {
  const scenario = new Scenario();
  const connection = scenario.tcp({ port, handshake: !midway, mss: 9000 });
  if (midway) connection.ack('server'); // Or a first segment of one zero would be a keep-alive.
  steps.forEach((step, index) =>
    connection.after(ms(step.wait)).write(step.from, step.data, optionsOf(step, index)),
  );
  return { scenario, connection };
}

/** Measures until long after any timeout, and keeps what the tables are told beside the transactions. */
export function observe(scenario: Parameters<typeof measure>[0], options: MeasureOptions = {}) {
  const handshakes: number[] = [];
  const names: string[] = [];
  const media: { packets: number; lostPackets: number; jitter: number }[] = [];
  class Listener {
    handshake = ({ duration }) => void handshakes.push(duration / 1000);
    machineNamed = ({ address, name }) => void names.push(`${address} ${name}`);
    media = ({ packets, lostPackets, jitter }) => void media.push({ packets, lostPackets, jitter });
  }
  const config = { flows: { max_flows: 64 } };
  const measured = measure(scenario, { config, tables: [Listener], until: ms(200_000), ...options });
  const lines = measured.results.map(({ operation, outcome, time, span }) => {
    const times = time === undefined ? '' : time === span ? time / 1000 : `${time / 1000}/${span / 1000}`;
    return `${operation} ${outcome} ${times}`.trim();
  });
  return { ...measured, lines, handshakes, names, media };
}
