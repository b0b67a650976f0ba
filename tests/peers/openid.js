// An OpenID provider by oauth2-mock-server, which signs anyone in. Usage: node openid.js PORT ROLE
// ROLE may instead be the claims to give, as JSON. It takes these lines of input:
//   claims JSON     gives other claims from now on
//   withdraw        refuses every refresh token
//   logout-token    prints a token for a back-channel logout
const server = new (require("oauth2-mock-server").OAuth2Server)();
let claims = process.argv[3].startsWith("{") ? JSON.parse(process.argv[3]) : { roles: [process.argv[3]] };
let isWithdrawn = false;

server.service.on("beforeTokenSigning", token => Object.assign(token.payload, { preferred_username: "night-shift", sid: "s1" }, claims));
server.service.on("beforeResponse", (response, request) => {
  console.log(request.body.grant_type);
  if (isWithdrawn) Object.assign(response, { statusCode: 400, body: { error: "invalid_grant" } });
});
require("readline").createInterface(process.stdin).on("line", async line => {
  if (line.startsWith("claims ")) claims = JSON.parse(line.slice("claims ".length));
  if (line === "withdraw") isWithdrawn = true;
  if (line === "logout-token") {
    const logout = { aud: "twin", sid: "s1", events: { "http://schemas.openid.net/event/backchannel-logout": {} } };
    console.log(`token ${await server.issuer.buildToken({ scopesOrTransform: (_, payload) => Object.assign(payload, logout) })} end`);
  }
});
server.issuer.keys.generate("RS256").then(() => server.start(+process.argv[2], "127.0.0.1")).then(() => {
  server.issuer.url = `http://127.0.0.1:${process.argv[2]}`;
  console.log("ready");
});
