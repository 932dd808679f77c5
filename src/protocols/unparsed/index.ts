// Services that are known by their content, but whose messages are not read.
export { openvpn, wireguard } from './vpn';
export { ssh, syslog } from './text';
export { websocket } from './websocket';
