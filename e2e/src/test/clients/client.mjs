// Gets, verifies and introspects tokens with openid-client and jose, and prints what they made of them.
import * as jose from "jose";
import * as client from "openid-client";

const { ISSUER, AUDIENCE, CLIENT_ID, CLIENT_SECRET, REVOKED_ID, REVOKED_SECRET, REVOKED_TOKEN } =
  process.env;

const discover = (id, authentication, algorithm) =>
  client.discovery(new URL(ISSUER), id, undefined, authentication, {
    algorithm,
    execute: [client.allowInsecureRequests],
  });

const results = [];
for (const [authenticate, algorithm] of [
  [client.ClientSecretPost, "oidc"],
  [client.ClientSecretBasic, "oauth2"],
]) {
  const config = await discover(CLIENT_ID, authenticate(CLIENT_SECRET), algorithm);
  const granted = await client.clientCredentialsGrant(config, { scope: "orders:read" });
  const keys = jose.createRemoteJWKSet(new URL(config.serverMetadata().jwks_uri));
  const { payload } = await jose.jwtVerify(granted.access_token, keys, {
    issuer: ISSUER,
    audience: AUDIENCE,
  });
  const revoked = await discover(REVOKED_ID, authenticate(REVOKED_SECRET), algorithm);
  results.push({
    payload,
    live: await client.tokenIntrospection(config, granted.access_token),
    dead: await client.tokenIntrospection(config, REVOKED_TOKEN),
    revokedStatus: await client.clientCredentialsGrant(revoked).catch((error) => error.status),
    scopeError: await client
      .clientCredentialsGrant(config, { scope: "not-held" })
      .catch((error) => error.error),
  });
}
console.log(JSON.stringify(results));
