import type { Source } from '../../engine/source';
import { FALLBACK_REASONS } from '../../records/decryption';
import { type Family, familyGroup } from '../family';

const { counter } = familyGroup<Source>('capture');

export const decryptionFamilies: readonly Family<Source>[] = [
  counter({
    name: 'rmon_tls_decrypted_connections_total',
    help: 'TLS connections whose data has been decrypted. Absent until the source is given keys.',
    collect: ({ meterCounts: { decryptions } }, emit) => decryptions && emit(decryptions.decrypted),
  }),
  counter({
    name: 'rmon_tls_undecrypted_connections_total',
    help: 'TLS connections that fell back to encrypted turns. Absent until the source is given keys.',
    labels: ['reason'],
    collect: ({ meterCounts: { decryptions } }, emit) => {
      if (decryptions) for (const reason of FALLBACK_REASONS) emit(decryptions[reason], [reason]);
    },
  }),
];
