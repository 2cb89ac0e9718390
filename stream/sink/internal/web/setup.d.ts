/** A row of the table in stream/control. */
interface CommandDefinition {
  Name: string;
  Help: string;
  Keys: string[] | null;
}

/** What page.go writes into the monitor's page, before remote.js. */
declare const SETUP: { commands: CommandDefinition[]; maxClients: number; controlHint: string };
