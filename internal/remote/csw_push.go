package remote

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mefkit/mefkit/convert"
	"github.com/mefkit/mefkit/internal/ns"
	"github.com/mefkit/mefkit/internal/payload"
	"github.com/mefkit/mefkit/internal/standard"
)

func (*CSWService) wrap(it *convert.Item) (*parcel, error) {
	record, err := payload.Prepare(it, payload.Insert)
	return &parcel{Item: it, id: record.ID, markup: record}, err
}

func (s *CSWService) has(ctx context.Context, parcels []*parcel) (map[string]bool, error) {
	const perRequest = 10 // as many as a server that caps its replies will give
	present := map[string]bool{}
	for some := range slices.Chunk(parcels, perRequest) {
		var ids []string
		for _, p := range some {
			ids = append(ids, p.id)
		}
		records, err := s.byID(ctx, ids, "brief", ns.CSW)
		if err != nil {
			return nil, fmt.Errorf("asking which records the server has: %w", err)
		}
		for _, record := range records {
			present[standard.Identifier(record)] = true
		}
	}
	return present, nil
}

func (s *CSWService) send(ctx context.Context, parcels []*parcel, update bool) error {
	action := payload.Insert
	if update {
		action = payload.Update
	}
	var body bytes.Buffer
	transaction := payload.Start(&body)
	for _, p := range parcels {
		if err := transaction.Add(action, p.markup, p.Item); err != nil {
			return err
		}
	}
	if err := transaction.End(); err != nil {
		return err
	}
	reply, err := s.post(ctx, body.Bytes(), true)
	switch {
	case err != nil:
		return err
	case reply.Local != "TransactionResponse":
		return fmt.Errorf("the server answered a Transaction with <%s>", reply.Written())
	case update && reply.First("TransactionSummary/totalUpdated").Value() == "0": // GeoNetwork counts only the last, so no more can be asked
		return errors.New("the server updated nothing")
	}
	return nil
}

func (*CSWService) checkArrived(context.Context, *parcel) error { return nil }
