<?xml version="1.0" encoding="UTF-8"?>
<Configuration>
  <RepositoryList>
    <Repository name="SoftHSM">
      <Module>/usr/lib/softhsm/libsofthsm2.so</Module>
      <TokenLabel>the token</TokenLabel>
      <PIN>s3&amp;cret</PIN>
    </Repository>
  </RepositoryList>
  <Common>
    <PolicyFile>kasp.xml</PolicyFile>
  </Common>
  <Enforcer>
    <Datastore><SQLite>kasp.db</SQLite></Datastore>
    <WorkingDirectory>.</WorkingDirectory>
  </Enforcer>
  <Signer>
  </Signer>
</Configuration>
