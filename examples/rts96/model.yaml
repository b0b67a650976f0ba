version: 1
extends: grid.yaml
name: Three-area RTS-96
site: rts96
defaults:
  router: {mttf: 10y, mttr: 6h, latency: 1ms}
  server: {mttf: 1y, mttr: 4h}
  sensor: {mttf: 15y, mttr: 12h}
  controller: {mttf: 15y, mttr: 8h, latency: 2ms}
  link: {latency: 1ms}
ict:
  nodes:
    # A control centre for each area, and one backup for all three.
    - {id: ems-south, kind: server, substation: South control centre, area: South, x: 401, y: 172}
    - {id: router-south, kind: router, substation: South control centre, area: South, x: 401, y: 172}
    - {id: ems-north, kind: server, substation: North control centre, area: North, x: 392, y: 351}
    - {id: router-north, kind: router, substation: North control centre, area: North, x: 392, y: 351}
    - {id: ems-west, kind: server, substation: West control centre, area: West, x: 112, y: 200}
    - {id: router-west, kind: router, substation: West control centre, area: West, x: 112, y: 200}
    - {id: ems-backup, kind: server, substation: Backup control centre, area: North, x: 318, y: 230}
    - {id: router-backup, kind: router, substation: Backup control centre, area: North, x: 318, y: 230}
    # A router in each substation. Where the station has a load, that feeds the router.
    - {id: router-abel, kind: router, substation: Abel, area: South, poweredBy: load-abel, battery: 4h}
    - {id: router-adams, kind: router, substation: Adams, area: South, poweredBy: load-adams, battery: 4h}
    - {id: router-adler, kind: router, substation: Adler, area: South, poweredBy: load-adler, battery: 4h}
    - {id: router-agricola, kind: router, substation: Agricola, area: South, poweredBy: load-agricola, battery: 4h}
    - {id: router-aiken, kind: router, substation: Aiken, area: South, poweredBy: load-aiken, battery: 4h}
    - {id: router-alber, kind: router, substation: Alber, area: South, poweredBy: load-alber, battery: 4h}
    - {id: router-alder, kind: router, substation: Alder, area: South, poweredBy: load-alder, battery: 4h}
    - {id: router-alger, kind: router, substation: Alger, area: South, poweredBy: load-alger, battery: 4h}
    - {id: router-ali, kind: router, substation: Ali, area: South, poweredBy: load-ali, battery: 8h}
    - {id: router-arne, kind: router, substation: Arne, area: South, poweredBy: load-arne, battery: 8h}
    - {id: router-arnold, kind: router, substation: Arnold, area: South, poweredBy: load-arnold, battery: 8h}
    - {id: router-arthur, kind: router, substation: Arthur, area: South, poweredBy: load-arthur, battery: 8h}
    - {id: router-asser, kind: router, substation: Asser, area: South, poweredBy: load-asser, battery: 8h}
    - {id: router-aston, kind: router, substation: Aston, area: South}
    - {id: router-astor, kind: router, substation: Astor, area: South, poweredBy: load-astor, battery: 8h}
    - {id: router-attar, kind: router, substation: Attar, area: South, poweredBy: load-attar, battery: 8h}
    - {id: router-attila, kind: router, substation: Attila, area: South, poweredBy: load-attila, battery: 8h}
    - {id: router-attlee, kind: router, substation: Attlee, area: South}
    - {id: router-aubrey, kind: router, substation: Aubrey, area: South}
    - {id: router-austen, kind: router, substation: Austen, area: South}
    - {id: router-bach, kind: router, substation: Bach, area: North, poweredBy: load-bach, battery: 4h}
    - {id: router-bacon, kind: router, substation: Bacon, area: North, poweredBy: load-bacon, battery: 4h}
    - {id: router-baffin, kind: router, substation: Baffin, area: North, poweredBy: load-baffin, battery: 4h}
    - {id: router-bailey, kind: router, substation: Bailey, area: North, poweredBy: load-bailey, battery: 4h}
    - {id: router-bain, kind: router, substation: Bain, area: North, poweredBy: load-bain, battery: 4h}
    - {id: router-bajer, kind: router, substation: Bajer, area: North, poweredBy: load-bajer, battery: 4h}
    - {id: router-baker, kind: router, substation: Baker, area: North, poweredBy: load-baker, battery: 4h}
    - {id: router-balch, kind: router, substation: Balch, area: North, poweredBy: load-balch, battery: 4h}
    - {id: router-balzac, kind: router, substation: Balzac, area: North, poweredBy: load-balzac, battery: 8h}
    - {id: router-barlow, kind: router, substation: Barlow, area: North, poweredBy: load-barlow, battery: 8h}
    - {id: router-barry, kind: router, substation: Barry, area: North, poweredBy: load-barry, battery: 8h}
    - {id: router-barton, kind: router, substation: Barton, area: North, poweredBy: load-barton, battery: 8h}
    - {id: router-basov, kind: router, substation: Basov, area: North, poweredBy: load-basov, battery: 8h}
    - {id: router-bates, kind: router, substation: Bates, area: North}
    - {id: router-bayle, kind: router, substation: Bayle, area: North, poweredBy: load-bayle, battery: 8h}
    - {id: router-bede, kind: router, substation: Bede, area: North, poweredBy: load-bede, battery: 8h}
    - {id: router-beethoven, kind: router, substation: Beethoven, area: North, poweredBy: load-beethoven, battery: 8h}
    - {id: router-behring, kind: router, substation: Behring, area: North}
    - {id: router-bell, kind: router, substation: Bell, area: North}
    - {id: router-bloch, kind: router, substation: Bloch, area: North}
    - {id: router-cabell, kind: router, substation: Cabell, area: West, poweredBy: load-cabell, battery: 4h}
    - {id: router-cabot, kind: router, substation: Cabot, area: West, poweredBy: load-cabot, battery: 4h}
    - {id: router-caesar, kind: router, substation: Caesar, area: West, poweredBy: load-caesar, battery: 4h}
    - {id: router-caine, kind: router, substation: Caine, area: West, poweredBy: load-caine, battery: 4h}
    - {id: router-calvin, kind: router, substation: Calvin, area: West, poweredBy: load-calvin, battery: 4h}
    - {id: router-camus, kind: router, substation: Camus, area: West, poweredBy: load-camus, battery: 4h}
    - {id: router-carew, kind: router, substation: Carew, area: West, poweredBy: load-carew, battery: 4h}
    - {id: router-carrel, kind: router, substation: Carrel, area: West, poweredBy: load-carrel, battery: 4h}
    - {id: router-carter, kind: router, substation: Carter, area: West, poweredBy: load-carter, battery: 8h}
    - {id: router-cecil, kind: router, substation: Cecil, area: West, poweredBy: load-cecil, battery: 8h}
    - {id: router-chain, kind: router, substation: Chain, area: West, poweredBy: load-chain, battery: 8h}
    - {id: router-chase, kind: router, substation: Chase, area: West, poweredBy: load-chase, battery: 8h}
    - {id: router-chifa, kind: router, substation: Chifa, area: West, poweredBy: load-chifa, battery: 8h}
    - {id: router-chuhsi, kind: router, substation: Chuhsi, area: West}
    - {id: router-clark, kind: router, substation: Clark, area: West, poweredBy: load-clark, battery: 8h}
    - {id: router-clay, kind: router, substation: Clay, area: West, poweredBy: load-clay, battery: 8h}
    - {id: router-clive, kind: router, substation: Clive, area: West, poweredBy: load-clive, battery: 8h}
    - {id: router-cobb, kind: router, substation: Cobb, area: West}
    - {id: router-cole, kind: router, substation: Cole, area: West}
    - {id: router-comte, kind: router, substation: Comte, area: West}
    # Remote terminal units.
    - {id: rtu-abel, kind: sensor, substation: Abel, area: South}
    - {id: rtu-adams, kind: sensor, substation: Adams, area: South}
    - {id: rtu-adler, kind: sensor, substation: Adler, area: South}
    - {id: rtu-agricola, kind: sensor, substation: Agricola, area: South}
    - {id: rtu-aiken, kind: sensor, substation: Aiken, area: South}
    - {id: rtu-alber, kind: sensor, substation: Alber, area: South}
    - {id: rtu-alder, kind: sensor, substation: Alder, area: South}
    - {id: rtu-alger, kind: sensor, substation: Alger, area: South}
    - {id: rtu-ali, kind: sensor, substation: Ali, area: South}
    - {id: rtu-arne, kind: sensor, substation: Arne, area: South}
    - {id: rtu-arnold, kind: sensor, substation: Arnold, area: South}
    - {id: rtu-arthur, kind: sensor, substation: Arthur, area: South}
    - {id: rtu-asser, kind: sensor, substation: Asser, area: South}
    - {id: rtu-aston, kind: sensor, substation: Aston, area: South}
    - {id: rtu-astor, kind: sensor, substation: Astor, area: South}
    - {id: rtu-attar, kind: sensor, substation: Attar, area: South}
    - {id: rtu-attila, kind: sensor, substation: Attila, area: South}
    - {id: rtu-attlee, kind: sensor, substation: Attlee, area: South}
    - {id: rtu-aubrey, kind: sensor, substation: Aubrey, area: South}
    - {id: rtu-austen, kind: sensor, substation: Austen, area: South}
    - {id: rtu-bach, kind: sensor, substation: Bach, area: North}
    - {id: rtu-bacon, kind: sensor, substation: Bacon, area: North}
    - {id: rtu-baffin, kind: sensor, substation: Baffin, area: North}
    - {id: rtu-bailey, kind: sensor, substation: Bailey, area: North}
    - {id: rtu-bain, kind: sensor, substation: Bain, area: North}
    - {id: rtu-bajer, kind: sensor, substation: Bajer, area: North}
    - {id: rtu-baker, kind: sensor, substation: Baker, area: North}
    - {id: rtu-balch, kind: sensor, substation: Balch, area: North}
    - {id: rtu-balzac, kind: sensor, substation: Balzac, area: North}
    - {id: rtu-barlow, kind: sensor, substation: Barlow, area: North}
    - {id: rtu-barry, kind: sensor, substation: Barry, area: North}
    - {id: rtu-barton, kind: sensor, substation: Barton, area: North}
    - {id: rtu-basov, kind: sensor, substation: Basov, area: North}
    - {id: rtu-bates, kind: sensor, substation: Bates, area: North}
    - {id: rtu-bayle, kind: sensor, substation: Bayle, area: North}
    - {id: rtu-bede, kind: sensor, substation: Bede, area: North}
    - {id: rtu-beethoven, kind: sensor, substation: Beethoven, area: North}
    - {id: rtu-behring, kind: sensor, substation: Behring, area: North}
    - {id: rtu-bell, kind: sensor, substation: Bell, area: North}
    - {id: rtu-bloch, kind: sensor, substation: Bloch, area: North}
    - {id: rtu-cabell, kind: sensor, substation: Cabell, area: West}
    - {id: rtu-cabot, kind: sensor, substation: Cabot, area: West}
    - {id: rtu-caesar, kind: sensor, substation: Caesar, area: West}
    - {id: rtu-caine, kind: sensor, substation: Caine, area: West}
    - {id: rtu-calvin, kind: sensor, substation: Calvin, area: West}
    - {id: rtu-camus, kind: sensor, substation: Camus, area: West}
    - {id: rtu-carew, kind: sensor, substation: Carew, area: West}
    - {id: rtu-carrel, kind: sensor, substation: Carrel, area: West}
    - {id: rtu-carter, kind: sensor, substation: Carter, area: West}
    - {id: rtu-cecil, kind: sensor, substation: Cecil, area: West}
    - {id: rtu-chain, kind: sensor, substation: Chain, area: West}
    - {id: rtu-chase, kind: sensor, substation: Chase, area: West}
    - {id: rtu-chifa, kind: sensor, substation: Chifa, area: West}
    - {id: rtu-chuhsi, kind: sensor, substation: Chuhsi, area: West}
    - {id: rtu-clark, kind: sensor, substation: Clark, area: West}
    - {id: rtu-clay, kind: sensor, substation: Clay, area: West}
    - {id: rtu-clive, kind: sensor, substation: Clive, area: West}
    - {id: rtu-cobb, kind: sensor, substation: Cobb, area: West}
    - {id: rtu-cole, kind: sensor, substation: Cole, area: West}
    - {id: rtu-comte, kind: sensor, substation: Comte, area: West}
    # Plant controllers.
    - {id: control-abel, kind: controller, substation: Abel, area: South}
    - {id: control-adams, kind: controller, substation: Adams, area: South}
    - {id: control-alder, kind: controller, substation: Alder, area: South}
    - {id: control-arne, kind: controller, substation: Arne, area: South}
    - {id: control-arthur, kind: controller, substation: Arthur, area: South}
    - {id: control-asser, kind: controller, substation: Asser, area: South}
    - {id: control-astor, kind: controller, substation: Astor, area: South}
    - {id: control-attlee, kind: controller, substation: Attlee, area: South}
    - {id: control-aubrey, kind: controller, substation: Aubrey, area: South}
    - {id: control-austen, kind: controller, substation: Austen, area: South}
    - {id: control-bach, kind: controller, substation: Bach, area: North}
    - {id: control-bacon, kind: controller, substation: Bacon, area: North}
    - {id: control-baker, kind: controller, substation: Baker, area: North}
    - {id: control-barlow, kind: controller, substation: Barlow, area: North}
    - {id: control-barton, kind: controller, substation: Barton, area: North}
    - {id: control-basov, kind: controller, substation: Basov, area: North}
    - {id: control-bayle, kind: controller, substation: Bayle, area: North}
    - {id: control-behring, kind: controller, substation: Behring, area: North}
    - {id: control-bell, kind: controller, substation: Bell, area: North}
    - {id: control-bloch, kind: controller, substation: Bloch, area: North}
    - {id: control-cabell, kind: controller, substation: Cabell, area: West}
    - {id: control-cabot, kind: controller, substation: Cabot, area: West}
    - {id: control-carew, kind: controller, substation: Carew, area: West}
    - {id: control-cecil, kind: controller, substation: Cecil, area: West}
    - {id: control-chase, kind: controller, substation: Chase, area: West}
    - {id: control-chifa, kind: controller, substation: Chifa, area: West}
    - {id: control-clark, kind: controller, substation: Clark, area: West}
    - {id: control-cobb, kind: controller, substation: Cobb, area: West}
    - {id: control-cole, kind: controller, substation: Cole, area: West}
    - {id: control-comte, kind: controller, substation: Comte, area: West}
  links:
    # South: rings of fibre along the lines.
    - {id: fibre-agricola-ali, from: router-agricola, to: router-ali, mttf: 5y, mttr: 12h}
    - {id: fibre-adams-agricola, from: router-adams, to: router-agricola, mttf: 5y, mttr: 12h}
    - {id: fibre-abel-adams, from: router-abel, to: router-adams, mttf: 5y, mttr: 12h}
    - {id: fibre-abel-aiken, from: router-abel, to: router-aiken, mttf: 5y, mttr: 12h}
    - {id: fibre-aiken-ali, from: router-aiken, to: router-ali, mttf: 5y, mttr: 12h}
    - {id: fibre-adams-alber, from: router-adams, to: router-alber, mttf: 5y, mttr: 12h}
    - {id: fibre-alber-ali, from: router-alber, to: router-ali, mttf: 5y, mttr: 12h}
    - {id: fibre-abel-adler, from: router-abel, to: router-adler, mttf: 5y, mttr: 12h}
    - {id: fibre-adler-arthur, from: router-adler, to: router-arthur, mttf: 5y, mttr: 12h}
    - {id: fibre-alger-ali, from: router-alger, to: router-ali, mttf: 5y, mttr: 12h}
    - {id: fibre-alder-alger, from: router-alder, to: router-alger, mttf: 5y, mttr: 12h}
    - {id: fibre-ali-arne, from: router-ali, to: router-arne, mttf: 5y, mttr: 12h}
    - {id: fibre-arne-austen, from: router-arne, to: router-austen, mttf: 5y, mttr: 12h}
    - {id: fibre-attila-austen, from: router-attila, to: router-austen, mttf: 5y, mttr: 12h}
    - {id: fibre-attar-attila, from: router-attar, to: router-attila, mttf: 5y, mttr: 12h}
    - {id: fibre-asser-attar, from: router-asser, to: router-attar, mttf: 5y, mttr: 12h}
    - {id: fibre-arnold-asser, from: router-arnold, to: router-asser, mttf: 5y, mttr: 12h}
    - {id: fibre-ali-arnold, from: router-ali, to: router-arnold, mttf: 5y, mttr: 12h}
    - {id: fibre-asser-aston, from: router-asser, to: router-aston, mttf: 5y, mttr: 12h}
    - {id: fibre-aston-astor, from: router-aston, to: router-astor, mttf: 5y, mttr: 12h}
    - {id: fibre-astor-attlee, from: router-astor, to: router-attlee, mttf: 5y, mttr: 12h}
    - {id: fibre-arthur-attlee, from: router-arthur, to: router-attlee, mttf: 5y, mttr: 12h}
    - {id: fibre-arthur-asser, from: router-arthur, to: router-asser, mttf: 5y, mttr: 12h}
    - {id: fibre-aston-aubrey, from: router-aston, to: router-aubrey, mttf: 5y, mttr: 12h}
    - {id: fibre-attlee-aubrey, from: router-attlee, to: router-aubrey, mttf: 5y, mttr: 12h}
    # North: rings of fibre along the lines.
    - {id: fibre-bailey-balzac, from: router-bailey, to: router-balzac, mttf: 5y, mttr: 12h}
    - {id: fibre-bacon-bailey, from: router-bacon, to: router-bailey, mttf: 5y, mttr: 12h}
    - {id: fibre-bach-bacon, from: router-bach, to: router-bacon, mttf: 5y, mttr: 12h}
    - {id: fibre-bach-bain, from: router-bach, to: router-bain, mttf: 5y, mttr: 12h}
    - {id: fibre-bain-balzac, from: router-bain, to: router-balzac, mttf: 5y, mttr: 12h}
    - {id: fibre-bacon-bajer, from: router-bacon, to: router-bajer, mttf: 5y, mttr: 12h}
    - {id: fibre-bajer-balzac, from: router-bajer, to: router-balzac, mttf: 5y, mttr: 12h}
    - {id: fibre-bach-baffin, from: router-bach, to: router-baffin, mttf: 5y, mttr: 12h}
    - {id: fibre-baffin-barton, from: router-baffin, to: router-barton, mttf: 5y, mttr: 12h}
    - {id: fibre-balch-balzac, from: router-balch, to: router-balzac, mttf: 5y, mttr: 12h}
    - {id: fibre-baker-balch, from: router-baker, to: router-balch, mttf: 5y, mttr: 12h}
    - {id: fibre-balzac-barlow, from: router-balzac, to: router-barlow, mttf: 5y, mttr: 12h}
    - {id: fibre-barlow-bloch, from: router-barlow, to: router-bloch, mttf: 5y, mttr: 12h}
    - {id: fibre-beethoven-bloch, from: router-beethoven, to: router-bloch, mttf: 5y, mttr: 12h}
    - {id: fibre-bede-beethoven, from: router-bede, to: router-beethoven, mttf: 5y, mttr: 12h}
    - {id: fibre-basov-bede, from: router-basov, to: router-bede, mttf: 5y, mttr: 12h}
    - {id: fibre-barry-basov, from: router-barry, to: router-basov, mttf: 5y, mttr: 12h}
    - {id: fibre-balzac-barry, from: router-balzac, to: router-barry, mttf: 5y, mttr: 12h}
    - {id: fibre-basov-bates, from: router-basov, to: router-bates, mttf: 5y, mttr: 12h}
    - {id: fibre-bates-bayle, from: router-bates, to: router-bayle, mttf: 5y, mttr: 12h}
    - {id: fibre-bayle-behring, from: router-bayle, to: router-behring, mttf: 5y, mttr: 12h}
    - {id: fibre-barton-behring, from: router-barton, to: router-behring, mttf: 5y, mttr: 12h}
    - {id: fibre-barton-basov, from: router-barton, to: router-basov, mttf: 5y, mttr: 12h}
    - {id: fibre-bates-bell, from: router-bates, to: router-bell, mttf: 5y, mttr: 12h}
    - {id: fibre-behring-bell, from: router-behring, to: router-bell, mttf: 5y, mttr: 12h}
    - {id: radio-baker, from: router-baker, to: router-balzac, latency: 8ms, mttf: 1y, mttr: 4h}
    # West: rings of fibre along the lines.
    - {id: fibre-caine-carter, from: router-caine, to: router-carter, mttf: 5y, mttr: 12h}
    - {id: fibre-cabot-caine, from: router-cabot, to: router-caine, mttf: 5y, mttr: 12h}
    - {id: fibre-cabell-cabot, from: router-cabell, to: router-cabot, mttf: 5y, mttr: 12h}
    - {id: fibre-cabell-calvin, from: router-cabell, to: router-calvin, mttf: 5y, mttr: 12h}
    - {id: fibre-calvin-carter, from: router-calvin, to: router-carter, mttf: 5y, mttr: 12h}
    - {id: fibre-cabot-camus, from: router-cabot, to: router-camus, mttf: 5y, mttr: 12h}
    - {id: fibre-camus-carter, from: router-camus, to: router-carter, mttf: 5y, mttr: 12h}
    - {id: fibre-cabell-caesar, from: router-cabell, to: router-caesar, mttf: 5y, mttr: 12h}
    - {id: fibre-caesar-chase, from: router-caesar, to: router-chase, mttf: 5y, mttr: 12h}
    - {id: fibre-carrel-carter, from: router-carrel, to: router-carter, mttf: 5y, mttr: 12h}
    - {id: fibre-carew-carrel, from: router-carew, to: router-carrel, mttf: 5y, mttr: 12h}
    - {id: fibre-carter-cecil, from: router-carter, to: router-cecil, mttf: 5y, mttr: 12h}
    - {id: fibre-cecil-comte, from: router-cecil, to: router-comte, mttf: 5y, mttr: 12h}
    - {id: fibre-clive-comte, from: router-clive, to: router-comte, mttf: 5y, mttr: 12h}
    - {id: fibre-clay-clive, from: router-clay, to: router-clive, mttf: 5y, mttr: 12h}
    - {id: fibre-chifa-clay, from: router-chifa, to: router-clay, mttf: 5y, mttr: 12h}
    - {id: fibre-chain-chifa, from: router-chain, to: router-chifa, mttf: 5y, mttr: 12h}
    - {id: fibre-carter-chain, from: router-carter, to: router-chain, mttf: 5y, mttr: 12h}
    - {id: fibre-chifa-chuhsi, from: router-chifa, to: router-chuhsi, mttf: 5y, mttr: 12h}
    - {id: fibre-chuhsi-clark, from: router-chuhsi, to: router-clark, mttf: 5y, mttr: 12h}
    - {id: fibre-clark-cobb, from: router-clark, to: router-cobb, mttf: 5y, mttr: 12h}
    - {id: fibre-chase-cobb, from: router-chase, to: router-cobb, mttf: 5y, mttr: 12h}
    - {id: fibre-chase-chifa, from: router-chase, to: router-chifa, mttf: 5y, mttr: 12h}
    - {id: fibre-chuhsi-cole, from: router-chuhsi, to: router-cole, mttf: 5y, mttr: 12h}
    - {id: fibre-cobb-cole, from: router-cobb, to: router-cole, mttf: 5y, mttr: 12h}
    - {id: radio-carew, from: router-carew, to: router-carter, latency: 8ms, mttf: 1y, mttr: 4h}
    # Along the ties between the areas.
    - {id: fibre-alder-baffin, from: router-alder, to: router-baffin, mttf: 5y, mttr: 12h}
    - {id: fibre-arne-barton, from: router-arne, to: router-barton, mttf: 5y, mttr: 12h}
    - {id: fibre-austen-bates, from: router-austen, to: router-bates, mttf: 5y, mttr: 12h}
    - {id: fibre-comte-attlee, from: router-comte, to: router-attlee, mttf: 5y, mttr: 12h}
    - {id: fibre-clark-bloch, from: router-clark, to: router-bloch, mttf: 5y, mttr: 12h}
    # Each control centre has two ways in.
    - {id: fibre-south-arne, from: router-south, to: router-arne, mttf: 5y, mttr: 12h}
    - {id: fibre-south-ali, from: router-south, to: router-ali, mttf: 5y, mttr: 12h}
    - {id: fibre-north-barlow, from: router-north, to: router-barlow, mttf: 5y, mttr: 12h}
    - {id: fibre-north-balzac, from: router-north, to: router-balzac, mttf: 5y, mttr: 12h}
    - {id: fibre-west-cecil, from: router-west, to: router-cecil, mttf: 5y, mttr: 12h}
    - {id: fibre-west-carter, from: router-west, to: router-carter, mttf: 5y, mttr: 12h}
    - {id: fibre-backup-bayle, from: router-backup, to: router-bayle, mttf: 5y, mttr: 12h}
    - {id: fibre-backup-austen, from: router-backup, to: router-austen, mttf: 5y, mttr: 12h}
    # Inside the stations.
    - {id: lan-ems-south, from: router-south, to: ems-south}
    - {id: lan-ems-north, from: router-north, to: ems-north}
    - {id: lan-ems-west, from: router-west, to: ems-west}
    - {id: lan-ems-backup, from: router-backup, to: ems-backup}
    - {id: lan-rtu-abel, from: router-abel, to: rtu-abel}
    - {id: lan-rtu-adams, from: router-adams, to: rtu-adams}
    - {id: lan-rtu-adler, from: router-adler, to: rtu-adler}
    - {id: lan-rtu-agricola, from: router-agricola, to: rtu-agricola}
    - {id: lan-rtu-aiken, from: router-aiken, to: rtu-aiken}
    - {id: lan-rtu-alber, from: router-alber, to: rtu-alber}
    - {id: lan-rtu-alder, from: router-alder, to: rtu-alder}
    - {id: lan-rtu-alger, from: router-alger, to: rtu-alger}
    - {id: lan-rtu-ali, from: router-ali, to: rtu-ali}
    - {id: lan-rtu-arne, from: router-arne, to: rtu-arne}
    - {id: lan-rtu-arnold, from: router-arnold, to: rtu-arnold}
    - {id: lan-rtu-arthur, from: router-arthur, to: rtu-arthur}
    - {id: lan-rtu-asser, from: router-asser, to: rtu-asser}
    - {id: lan-rtu-aston, from: router-aston, to: rtu-aston}
    - {id: lan-rtu-astor, from: router-astor, to: rtu-astor}
    - {id: lan-rtu-attar, from: router-attar, to: rtu-attar}
    - {id: lan-rtu-attila, from: router-attila, to: rtu-attila}
    - {id: lan-rtu-attlee, from: router-attlee, to: rtu-attlee}
    - {id: lan-rtu-aubrey, from: router-aubrey, to: rtu-aubrey}
    - {id: lan-rtu-austen, from: router-austen, to: rtu-austen}
    - {id: lan-rtu-bach, from: router-bach, to: rtu-bach}
    - {id: lan-rtu-bacon, from: router-bacon, to: rtu-bacon}
    - {id: lan-rtu-baffin, from: router-baffin, to: rtu-baffin}
    - {id: lan-rtu-bailey, from: router-bailey, to: rtu-bailey}
    - {id: lan-rtu-bain, from: router-bain, to: rtu-bain}
    - {id: lan-rtu-bajer, from: router-bajer, to: rtu-bajer}
    - {id: lan-rtu-baker, from: router-baker, to: rtu-baker}
    - {id: lan-rtu-balch, from: router-balch, to: rtu-balch}
    - {id: lan-rtu-balzac, from: router-balzac, to: rtu-balzac}
    - {id: lan-rtu-barlow, from: router-barlow, to: rtu-barlow}
    - {id: lan-rtu-barry, from: router-barry, to: rtu-barry}
    - {id: lan-rtu-barton, from: router-barton, to: rtu-barton}
    - {id: lan-rtu-basov, from: router-basov, to: rtu-basov}
    - {id: lan-rtu-bates, from: router-bates, to: rtu-bates}
    - {id: lan-rtu-bayle, from: router-bayle, to: rtu-bayle}
    - {id: lan-rtu-bede, from: router-bede, to: rtu-bede}
    - {id: lan-rtu-beethoven, from: router-beethoven, to: rtu-beethoven}
    - {id: lan-rtu-behring, from: router-behring, to: rtu-behring}
    - {id: lan-rtu-bell, from: router-bell, to: rtu-bell}
    - {id: lan-rtu-bloch, from: router-bloch, to: rtu-bloch}
    - {id: lan-rtu-cabell, from: router-cabell, to: rtu-cabell}
    - {id: lan-rtu-cabot, from: router-cabot, to: rtu-cabot}
    - {id: lan-rtu-caesar, from: router-caesar, to: rtu-caesar}
    - {id: lan-rtu-caine, from: router-caine, to: rtu-caine}
    - {id: lan-rtu-calvin, from: router-calvin, to: rtu-calvin}
    - {id: lan-rtu-camus, from: router-camus, to: rtu-camus}
    - {id: lan-rtu-carew, from: router-carew, to: rtu-carew}
    - {id: lan-rtu-carrel, from: router-carrel, to: rtu-carrel}
    - {id: lan-rtu-carter, from: router-carter, to: rtu-carter}
    - {id: lan-rtu-cecil, from: router-cecil, to: rtu-cecil}
    - {id: lan-rtu-chain, from: router-chain, to: rtu-chain}
    - {id: lan-rtu-chase, from: router-chase, to: rtu-chase}
    - {id: lan-rtu-chifa, from: router-chifa, to: rtu-chifa}
    - {id: lan-rtu-chuhsi, from: router-chuhsi, to: rtu-chuhsi}
    - {id: lan-rtu-clark, from: router-clark, to: rtu-clark}
    - {id: lan-rtu-clay, from: router-clay, to: rtu-clay}
    - {id: lan-rtu-clive, from: router-clive, to: rtu-clive}
    - {id: lan-rtu-cobb, from: router-cobb, to: rtu-cobb}
    - {id: lan-rtu-cole, from: router-cole, to: rtu-cole}
    - {id: lan-rtu-comte, from: router-comte, to: rtu-comte}
    - {id: lan-control-abel, from: router-abel, to: control-abel}
    - {id: lan-control-adams, from: router-adams, to: control-adams}
    - {id: lan-control-alder, from: router-alder, to: control-alder}
    - {id: lan-control-arne, from: router-arne, to: control-arne}
    - {id: lan-control-arthur, from: router-arthur, to: control-arthur}
    - {id: lan-control-asser, from: router-asser, to: control-asser}
    - {id: lan-control-astor, from: router-astor, to: control-astor}
    - {id: lan-control-attlee, from: router-attlee, to: control-attlee}
    - {id: lan-control-aubrey, from: router-aubrey, to: control-aubrey}
    - {id: lan-control-austen, from: router-austen, to: control-austen}
    - {id: lan-control-bach, from: router-bach, to: control-bach}
    - {id: lan-control-bacon, from: router-bacon, to: control-bacon}
    - {id: lan-control-baker, from: router-baker, to: control-baker}
    - {id: lan-control-barlow, from: router-barlow, to: control-barlow}
    - {id: lan-control-barton, from: router-barton, to: control-barton}
    - {id: lan-control-basov, from: router-basov, to: control-basov}
    - {id: lan-control-bayle, from: router-bayle, to: control-bayle}
    - {id: lan-control-behring, from: router-behring, to: control-behring}
    - {id: lan-control-bell, from: router-bell, to: control-bell}
    - {id: lan-control-bloch, from: router-bloch, to: control-bloch}
    - {id: lan-control-cabell, from: router-cabell, to: control-cabell}
    - {id: lan-control-cabot, from: router-cabot, to: control-cabot}
    - {id: lan-control-carew, from: router-carew, to: control-carew}
    - {id: lan-control-cecil, from: router-cecil, to: control-cecil}
    - {id: lan-control-chase, from: router-chase, to: control-chase}
    - {id: lan-control-chifa, from: router-chifa, to: control-chifa}
    - {id: lan-control-clark, from: router-clark, to: control-clark}
    - {id: lan-control-cobb, from: router-cobb, to: control-cobb}
    - {id: lan-control-cole, from: router-cole, to: control-cole}
    - {id: lan-control-comte, from: router-comte, to: control-comte}
services:
  - id: estimation-south
    name: State estimation South
    kind: state-estimation
    hosts: [ems-south, ems-backup]
    maxLatency: 200ms
    buses: [
      b101, b102, b103, b104, b105, b106, b107, b108, b109, b110, b111, b112, b113, b114, b115, b116, b117, b118, b119,
      b120, b121, b122, b123, b124]
    sensors:
      - {node: rtu-abel, bus: b101, measures: [injection, flows]}
      - {node: rtu-adams, bus: b102, measures: [injection, flows]}
      - {node: rtu-adler, bus: b103, measures: [injection, flows]}
      - {node: rtu-agricola, bus: b104, measures: [injection, flows]}
      - {node: rtu-aiken, bus: b105, measures: [injection, flows]}
      - {node: rtu-alber, bus: b106, measures: [injection, flows]}
      - {node: rtu-alder, bus: b107, measures: [injection, flows]}
      - {node: rtu-alger, bus: b108, measures: [injection, flows]}
      - {node: rtu-ali, bus: b109, measures: [injection, flows]}
      - {node: rtu-ali, bus: b110, measures: [injection, flows]}
      - {node: rtu-ali, bus: b111, measures: [injection, flows]}
      - {node: rtu-ali, bus: b112, measures: [injection, flows]}
      - {node: rtu-arne, bus: b113, measures: [injection, flows]}
      - {node: rtu-arnold, bus: b114, measures: [injection, flows]}
      - {node: rtu-arthur, bus: b115, measures: [injection, flows]}
      - {node: rtu-asser, bus: b116, measures: [injection, flows]}
      - {node: rtu-aston, bus: b117, measures: [injection, flows]}
      - {node: rtu-astor, bus: b118, measures: [injection, flows]}
      - {node: rtu-attar, bus: b119, measures: [injection, flows]}
      - {node: rtu-attila, bus: b120, measures: [injection, flows]}
      - {node: rtu-attlee, bus: b121, measures: [injection, flows]}
      - {node: rtu-aubrey, bus: b122, measures: [injection, flows]}
      - {node: rtu-austen, bus: b123, measures: [injection, flows]}
      - {node: rtu-adler, bus: b124, measures: [injection, flows]}
    pseudoMeasurements:
      max: 3
      buses: [
        b101, b102, b103, b104, b105, b106, b107, b108, b109, b110, b111, b112, b113, b114, b115, b116, b117, b118,
        b119, b120, b121, b122, b123, b124]
  - id: generation-south
    name: Generation control South
    kind: quorum
    hosts: [ems-south, ems-backup]
    endpoints: [
      control-abel, control-adams, control-alder, control-arne, control-arthur, control-asser, control-astor,
      control-attlee, control-aubrey, control-austen]
    normal: 10
    limited: 7
    maxLatency: 100ms
    dependsOn: [estimation-south]
  - id: switching-south
    name: Remote switching South
    kind: quorum
    hosts: [ems-south, ems-backup]
    endpoints: [
      rtu-abel, rtu-adams, rtu-adler, rtu-agricola, rtu-aiken, rtu-alber, rtu-alder, rtu-alger, rtu-ali, rtu-arne,
      rtu-arnold, rtu-arthur, rtu-asser, rtu-aston, rtu-astor, rtu-attar, rtu-attila, rtu-attlee, rtu-aubrey,
      rtu-austen]
    normal: 19
    limited: 15
    maxLatency: 200ms
  - id: estimation-north
    name: State estimation North
    kind: state-estimation
    hosts: [ems-north, ems-backup]
    maxLatency: 200ms
    buses: [
      b201, b202, b203, b204, b205, b206, b207, b208, b209, b210, b211, b212, b213, b214, b215, b216, b217, b218, b219,
      b220, b221, b222, b223, b224]
    sensors:
      - {node: rtu-bach, bus: b201, measures: [injection, flows]}
      - {node: rtu-bacon, bus: b202, measures: [injection, flows]}
      - {node: rtu-baffin, bus: b203, measures: [injection, flows]}
      - {node: rtu-bailey, bus: b204, measures: [injection, flows]}
      - {node: rtu-bain, bus: b205, measures: [injection, flows]}
      - {node: rtu-bajer, bus: b206, measures: [injection, flows]}
      - {node: rtu-baker, bus: b207, measures: [injection, flows]}
      - {node: rtu-balch, bus: b208, measures: [injection, flows]}
      - {node: rtu-balzac, bus: b209, measures: [injection, flows]}
      - {node: rtu-balzac, bus: b210, measures: [injection, flows]}
      - {node: rtu-balzac, bus: b211, measures: [injection, flows]}
      - {node: rtu-balzac, bus: b212, measures: [injection, flows]}
      - {node: rtu-barlow, bus: b213, measures: [injection, flows]}
      - {node: rtu-barry, bus: b214, measures: [injection, flows]}
      - {node: rtu-barton, bus: b215, measures: [injection, flows]}
      - {node: rtu-basov, bus: b216, measures: [injection, flows]}
      - {node: rtu-bates, bus: b217, measures: [injection, flows]}
      - {node: rtu-bayle, bus: b218, measures: [injection, flows]}
      - {node: rtu-bede, bus: b219, measures: [injection, flows]}
      - {node: rtu-beethoven, bus: b220, measures: [injection, flows]}
      - {node: rtu-behring, bus: b221, measures: [injection, flows]}
      - {node: rtu-bell, bus: b222, measures: [injection, flows]}
      - {node: rtu-bloch, bus: b223, measures: [injection, flows]}
      - {node: rtu-baffin, bus: b224, measures: [injection, flows]}
    pseudoMeasurements:
      max: 3
      buses: [
        b201, b202, b203, b204, b205, b206, b207, b208, b209, b210, b211, b212, b213, b214, b215, b216, b217, b218,
        b219, b220, b221, b222, b223, b224]
  - id: generation-north
    name: Generation control North
    kind: quorum
    hosts: [ems-north, ems-backup]
    endpoints: [
      control-bach, control-bacon, control-baker, control-barlow, control-barton, control-basov, control-bayle,
      control-behring, control-bell, control-bloch]
    normal: 10
    limited: 7
    maxLatency: 100ms
    dependsOn: [estimation-north]
  - id: switching-north
    name: Remote switching North
    kind: quorum
    hosts: [ems-north, ems-backup]
    endpoints: [
      rtu-bach, rtu-bacon, rtu-baffin, rtu-bailey, rtu-bain, rtu-bajer, rtu-baker, rtu-balch, rtu-balzac, rtu-barlow,
      rtu-barry, rtu-barton, rtu-basov, rtu-bates, rtu-bayle, rtu-bede, rtu-beethoven, rtu-behring, rtu-bell,
      rtu-bloch]
    normal: 19
    limited: 15
    maxLatency: 200ms
  - id: estimation-west
    name: State estimation West
    kind: state-estimation
    hosts: [ems-west, ems-backup]
    maxLatency: 200ms
    buses: [
      b301, b302, b303, b304, b305, b306, b307, b308, b309, b310, b311, b312, b313, b314, b315, b316, b317, b318, b319,
      b320, b321, b322, b323, b324, b325]
    sensors:
      - {node: rtu-cabell, bus: b301, measures: [injection, flows]}
      - {node: rtu-cabot, bus: b302, measures: [injection, flows]}
      - {node: rtu-caesar, bus: b303, measures: [injection, flows]}
      - {node: rtu-caine, bus: b304, measures: [injection, flows]}
      - {node: rtu-calvin, bus: b305, measures: [injection, flows]}
      - {node: rtu-camus, bus: b306, measures: [injection, flows]}
      - {node: rtu-carew, bus: b307, measures: [injection, flows]}
      - {node: rtu-carrel, bus: b308, measures: [injection, flows]}
      - {node: rtu-carter, bus: b309, measures: [injection, flows]}
      - {node: rtu-carter, bus: b310, measures: [injection, flows]}
      - {node: rtu-carter, bus: b311, measures: [injection, flows]}
      - {node: rtu-carter, bus: b312, measures: [injection, flows]}
      - {node: rtu-cecil, bus: b313, measures: [injection, flows]}
      - {node: rtu-chain, bus: b314, measures: [injection, flows]}
      - {node: rtu-chase, bus: b315, measures: [injection, flows]}
      - {node: rtu-chifa, bus: b316, measures: [injection, flows]}
      - {node: rtu-chuhsi, bus: b317, measures: [injection, flows]}
      - {node: rtu-clark, bus: b318, measures: [injection, flows]}
      - {node: rtu-clay, bus: b319, measures: [injection, flows]}
      - {node: rtu-clive, bus: b320, measures: [injection, flows]}
      - {node: rtu-cobb, bus: b321, measures: [injection, flows]}
      - {node: rtu-cole, bus: b322, measures: [injection, flows]}
      - {node: rtu-comte, bus: b323, measures: [injection, flows]}
      - {node: rtu-caesar, bus: b324, measures: [injection, flows]}
      - {node: rtu-comte, bus: b325, measures: [injection, flows]}
    pseudoMeasurements:
      max: 3
      buses: [
        b301, b302, b303, b304, b305, b306, b307, b308, b309, b310, b311, b312, b313, b314, b315, b316, b317, b318,
        b319, b320, b321, b322, b323, b324, b325]
  - id: generation-west
    name: Generation control West
    kind: quorum
    hosts: [ems-west, ems-backup]
    endpoints: [
      control-cabell, control-cabot, control-carew, control-cecil, control-chase, control-chifa, control-clark,
      control-cobb, control-cole, control-comte]
    normal: 10
    limited: 7
    maxLatency: 100ms
    dependsOn: [estimation-west]
  - id: switching-west
    name: Remote switching West
    kind: quorum
    hosts: [ems-west, ems-backup]
    endpoints: [
      rtu-cabell, rtu-cabot, rtu-caesar, rtu-caine, rtu-calvin, rtu-camus, rtu-carew, rtu-carrel, rtu-carter,
      rtu-cecil, rtu-chain, rtu-chase, rtu-chifa, rtu-chuhsi, rtu-clark, rtu-clay, rtu-clive, rtu-cobb, rtu-cole,
      rtu-comte]
    normal: 19
    limited: 15
    maxLatency: 200ms
  - id: interchange
    name: Interchange metering
    kind: quorum
    hosts: [ems-north, ems-backup]
    endpoints: [
      rtu-alder, rtu-baffin, rtu-arne, rtu-barton, rtu-austen, rtu-bates, rtu-comte, rtu-attlee, rtu-clark, rtu-bloch]
    normal: 9
    limited: 7
    maxLatency: 200ms
couplings:
  # These plants have no staff, and stop when no control centre reaches them.
  - {element: unit-abel-1, controller: control-abel, hosts: [ems-south, ems-backup]}
  - {element: unit-abel-2, controller: control-abel, hosts: [ems-south, ems-backup]}
  - {element: unit-adams-1, controller: control-adams, hosts: [ems-south, ems-backup]}
  - {element: unit-adams-2, controller: control-adams, hosts: [ems-south, ems-backup]}
  - {element: unit-alder-1, controller: control-alder, hosts: [ems-south, ems-backup]}
  - {element: unit-alder-2, controller: control-alder, hosts: [ems-south, ems-backup]}
  - {element: unit-alder-3, controller: control-alder, hosts: [ems-south, ems-backup]}
  - {element: unit-aubrey-1, controller: control-aubrey, hosts: [ems-south, ems-backup]}
  - {element: unit-aubrey-2, controller: control-aubrey, hosts: [ems-south, ems-backup]}
  - {element: unit-aubrey-3, controller: control-aubrey, hosts: [ems-south, ems-backup]}
  - {element: unit-aubrey-4, controller: control-aubrey, hosts: [ems-south, ems-backup]}
  - {element: unit-aubrey-5, controller: control-aubrey, hosts: [ems-south, ems-backup]}
  - {element: unit-aubrey-6, controller: control-aubrey, hosts: [ems-south, ems-backup]}
  - {element: unit-bach-1, controller: control-bach, hosts: [ems-north, ems-backup]}
  - {element: unit-bach-2, controller: control-bach, hosts: [ems-north, ems-backup]}
  - {element: unit-bacon-1, controller: control-bacon, hosts: [ems-north, ems-backup]}
  - {element: unit-bacon-2, controller: control-bacon, hosts: [ems-north, ems-backup]}
  - {element: unit-baker-1, controller: control-baker, hosts: [ems-north, ems-backup]}
  - {element: unit-baker-2, controller: control-baker, hosts: [ems-north, ems-backup]}
  - {element: unit-baker-3, controller: control-baker, hosts: [ems-north, ems-backup]}
  - {element: unit-bell-1, controller: control-bell, hosts: [ems-north, ems-backup]}
  - {element: unit-bell-2, controller: control-bell, hosts: [ems-north, ems-backup]}
  - {element: unit-bell-3, controller: control-bell, hosts: [ems-north, ems-backup]}
  - {element: unit-bell-4, controller: control-bell, hosts: [ems-north, ems-backup]}
  - {element: unit-bell-5, controller: control-bell, hosts: [ems-north, ems-backup]}
  - {element: unit-bell-6, controller: control-bell, hosts: [ems-north, ems-backup]}
  - {element: unit-cabell-1, controller: control-cabell, hosts: [ems-west, ems-backup]}
  - {element: unit-cabell-2, controller: control-cabell, hosts: [ems-west, ems-backup]}
  - {element: unit-cabot-1, controller: control-cabot, hosts: [ems-west, ems-backup]}
  - {element: unit-cabot-2, controller: control-cabot, hosts: [ems-west, ems-backup]}
  - {element: unit-carew-1, controller: control-carew, hosts: [ems-west, ems-backup]}
  - {element: unit-carew-2, controller: control-carew, hosts: [ems-west, ems-backup]}
  - {element: unit-carew-3, controller: control-carew, hosts: [ems-west, ems-backup]}
  - {element: unit-cole-1, controller: control-cole, hosts: [ems-west, ems-backup]}
  - {element: unit-cole-2, controller: control-cole, hosts: [ems-west, ems-backup]}
  - {element: unit-cole-3, controller: control-cole, hosts: [ems-west, ems-backup]}
  - {element: unit-cole-4, controller: control-cole, hosts: [ems-west, ems-backup]}
  - {element: unit-cole-5, controller: control-cole, hosts: [ems-west, ems-backup]}
  - {element: unit-cole-6, controller: control-cole, hosts: [ems-west, ems-backup]}
riskGroups:
  - {id: duct-ali, members: [fibre-alber-ali, fibre-alger-ali], mttf: 25y, mttr: 20h}
  - {id: duct-asser, members: [fibre-asser-aston, fibre-asser-attar], mttf: 25y, mttr: 20h}
  - {id: duct-balzac, members: [fibre-bailey-balzac, fibre-bain-balzac], mttf: 25y, mttr: 20h}
  - {id: duct-barton, members: [fibre-barton-basov, fibre-barton-behring], mttf: 25y, mttr: 20h}
  - {id: duct-chase, members: [fibre-chase-chifa, fibre-chase-cobb], mttf: 25y, mttr: 20h}
  - {id: duct-comte, members: [fibre-cecil-comte, fibre-clive-comte], mttf: 25y, mttr: 20h}
hazards:
  - {id: storm, kinds: [branch], failureRateFactor: 30, repairTimeFactor: 2}
profiles:
  # Every day is the day of the annual peak, so that the story is the same in all seasons.
  - id: demand
    file: null
    values: [
      0.67, 0.63, 0.6, 0.59, 0.59, 0.6, 0.74, 0.86, 0.95, 0.96, 0.96, 0.95, 0.95, 0.95, 0.93, 0.94, 0.99, 1, 1, 0.96,
      0.91, 0.83, 0.73, 0.63]
agents:
  - {id: south, at: router-south, heartbeat: 2s}
  - {id: north, at: router-north, heartbeat: 2s}
  - {id: west, at: router-west, heartbeat: 2s}
