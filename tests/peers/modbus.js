// A Modbus TCP server by jsmodbus. Usage: node modbus.js PORT
const server = new (require("net").Server)();
const [holding, input] = [Buffer.alloc(20), Buffer.alloc(20)];
holding.writeUInt16BE(500, 0);
holding.writeInt16BE(-7, 2);
input.writeFloatBE(49.5, 4);
new (require("jsmodbus").server.TCP)(server, { holding, input });
server.on("connection", socket => socket.on("error", () => {}));
server.listen(+process.argv[2], "127.0.0.1", () => console.log("ready"));
