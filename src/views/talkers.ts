import { type Listing, pageOfArray } from './listing';
import type { ConversationRow, HostRow, ProtocolRow, SubnetRow } from './model';

const none = { filters: [], sorts: [], read: () => pageOfArray([], { offset: 0, limit: 0 }) };
export const hosts: Listing<HostRow> = none;
export const conversations: Listing<ConversationRow> = none;
export const subnets: Listing<SubnetRow> = none;
export const protocols: Listing<ProtocolRow> = none;
