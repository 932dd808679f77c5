ARG BASE=docker.io/library/node:24-bookworm-slim

FROM ${BASE} AS build
WORKDIR /src
COPY package.json package-lock.json ./
# No install script is needed: koffi comes prebuilt, and the cap backend is left out.
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts/build.js scripts/
COPY src src
RUN npm run build \
 && npm prune --omit=dev --ignore-scripts --no-audit --no-fund \
 && rm -rf node_modules/cap

FROM ${BASE}
LABEL org.opencontainers.image.title="rmon-exporter" \
      org.opencontainers.image.description="Passive network probe for Prometheus, OTLP and SNMP" \
      org.opencontainers.image.licenses="Apache-2.0"

# A container that is not root loses its capabilities at its first exec, unless that file has them too.
# A copy of setpriv has, and passes NET_RAW on. On node itself it would disable NODE_EXTRA_CA_CERTS.
RUN apt-get update \
 && apt-get install -y --no-install-recommends libpcap0.8 libcap2-bin \
 && rm -rf /var/lib/apt/lists/* \
 && cp /usr/bin/setpriv /usr/local/bin/with-net-raw \
 && setcap cap_net_raw+p /usr/local/bin/with-net-raw \
 && install -d -o 65532 -g 65532 /var/lib/rmon-exporter \
 && ln -s /app/dist/cli/main.js /usr/local/bin/rmon-exporter

COPY --from=build /src/node_modules /app/node_modules
COPY --from=build /src/dist /app/dist
COPY package.json LICENSE /app/
COPY mibs /app/mibs
COPY scripts/container /app/scripts/container

ENV NODE_ENV=production
USER 65532:65532
EXPOSE 13273
# Without it, Docker takes any signal that it is asked to send for a stop, and turns off the restart policy.
STOPSIGNAL SIGTERM
HEALTHCHECK --interval=30s --timeout=10s --start-period=15s CMD ["node", "/app/scripts/container/health.js"]
ENTRYPOINT ["with-net-raw", "--inh-caps=+net_raw", "--ambient-caps=+net_raw", "node", "/app/scripts/container/start.js"]
