// An OpenID provider by oauth2-mock-server, which signs anyone in with one role. Usage: node openid.js PORT ROLE
const server = new (require("oauth2-mock-server").OAuth2Server)();
server.service.on("beforeTokenSigning", token => Object.assign(token.payload, { preferred_username: "night-shift", roles: [process.argv[3]] }));
server.issuer.keys.generate("RS256").then(() => server.start(+process.argv[2], "127.0.0.1")).then(() => {
  server.issuer.url = `http://127.0.0.1:${process.argv[2]}`;
  console.log("ready");
});
