// Finds the issuer through a protected resource's metadata, as an MCP client does, and prints its token.
import { once } from "node:events";
import { createServer } from "node:http";
import { auth } from "@modelcontextprotocol/sdk/client/auth.js";
import { ClientCredentialsProvider } from "@modelcontextprotocol/sdk/client/auth-extensions.js";

const { ISSUER, CLIENT_ID, CLIENT_SECRET } = process.env;

const resource = createServer((request, response) => {
  response.setHeader("Content-Type", "application/json");
  response.end(JSON.stringify({ resource: serverUrl, authorization_servers: [ISSUER] }));
}).listen(0, "127.0.0.1");
await once(resource, "listening");
const serverUrl = `http://127.0.0.1:${resource.address().port}/mcp`;

const provider = new ClientCredentialsProvider({
  clientId: CLIENT_ID,
  clientSecret: CLIENT_SECRET,
  expectedIssuer: ISSUER,
  scope: "orders:read",
});
try {
  await auth(provider, { serverUrl });
  console.log(JSON.stringify(provider.tokens()));
} finally {
  resource.close();
}
